pub fn serve() -> ! {
    std::process::exit(1)
}
