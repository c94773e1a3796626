//! Counts the solvable words over two letters, by length and up to swapping the letters.
//!
//! A word is solvable if some net can fire it and nothing else. Every prefix of a solvable word is
//! solvable too, so only solvable words need to be extended.
//!
//! Usage: `cargo run --release --example words [LENGTH]`

use std::error::Error;

use memsyn_core::{Mode, Options, Spec};

fn main() -> Result<(), Box<dyn Error>> {
    let longest: usize = std::env::args().nth(1).map_or(Ok(12), |it| it.parse())?;
    let mut solvable = vec![vec!["a"]];
    println!("length  solvable");
    for length in 1..=longest {
        println!("{length:>6}  {:>8}", solvable.len());
        if length < longest {
            solvable = extended(&solvable)?;
        }
    }
    Ok(())
}

type Word = Vec<&'static str>;

fn extended(words: &[Word]) -> Result<Vec<Word>, Box<dyn Error>> {
    let mut longer = Vec::new();
    for word in words.iter().flat_map(|word| ["a", "b"].map(|last| [&word[..], &[last]].concat())) {
        if is_solvable(&word)? {
            longer.push(word);
        }
    }
    Ok(longer)
}

fn is_solvable(word: &[&str]) -> Result<bool, Box<dyn Error>> {
    let mut chain = Spec::builder("Word");
    chain.mode(Mode::Seq);
    for (at, &letter) in word.iter().enumerate() {
        chain.arc(at.to_string(), letter, (at + 1).to_string());
    }
    Ok(chain.build()?.decide(&Options::new()).decided()?.is_some())
}
