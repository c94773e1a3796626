//! A protocol client for the real binary. The benchmark uses it too.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

/// Only there so that a hang fails the test rather than the whole run.
const HUNG: Duration = Duration::from_secs(120);

pub struct Client {
    pub server: Child,
    pub input: Option<ChildStdin>,
    messages: Receiver<Value>,
    /// Messages that came while another was awaited.
    pub passed_over: VecDeque<Value>,
    /// The server's.
    pub capabilities: Value,
    pub uri: String,
    pub text: String,
    pub version: i64,
    last_id: i64,
}

impl Client {
    pub fn start(capabilities: Value) -> Self {
        let mut client = Self::spawn();
        client.capabilities =
            client.request("initialize", json!({"capabilities": capabilities}))["capabilities"]
                .take();
        client.notify("initialized", json!({}));
        client
    }

    /// A server that has not been initialised.
    pub fn spawn() -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_memsyn"));
        let mut server = command
            .args(["lsp", "--stdio"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).is_ok_and(|read| read > 0) {
                let mut body =
                    vec![
                        0;
                        2 + header["Content-Length: ".len()..].trim().parse::<usize>().unwrap()
                    ];
                if output.read_exact(&mut body).is_err()
                    || sender.send(serde_json::from_slice(&body).unwrap()).is_err()
                {
                    break;
                }
                header.clear();
            }
        });
        let (input, uri, (passed_over, text)) =
            (server.stdin.take(), "file:///project/test.msyn".into(), Default::default());
        Self {
            server,
            input,
            messages,
            passed_over,
            capabilities: Value::Null,
            uri,
            text,
            version: 0,
            last_id: 0,
        }
    }

    /// A client that pulls diagnostics, with this text open.
    pub fn with(text: &str) -> Self {
        let hover = json!({"contentFormat": ["markdown"]});
        let mut client = Self::start(json!({"textDocument": {"diagnostic": {}, "hover": hover}}));
        client.open(text);
        client
    }

    pub fn send_raw(&mut self, body: &[u8]) {
        let input = self.input.as_mut().unwrap();
        input
            .write_all(
                &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat(),
            )
            .unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_raw(
            json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string().as_bytes(),
        );
    }

    /// Sends a request without waiting. Returns its id.
    pub fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        self.send_raw(
            json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params})
                .to_string()
                .as_bytes(),
        );
        self.last_id
    }

    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(at) = self.passed_over.iter().position(&wanted) {
            return self.passed_over.remove(at).unwrap();
        }
        loop {
            match self.messages.recv_timeout(HUNG).unwrap() {
                message if wanted(&message) => return message,
                message => self.passed_over.push_back(message),
            }
        }
    }

    pub fn response(&mut self, id: i64) -> Value {
        self.wait_for(|it| it["id"] == id && it.get("method").is_none())
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(id);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].take()
    }

    /// `params` with the document added.
    pub fn about(&self, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri});
        params
    }

    #[track_caller]
    pub fn document_request(&mut self, method: &str, params: Value) -> Value {
        self.request(&format!("textDocument/{method}"), self.about(params))
    }

    pub fn open(&mut self, text: &str) {
        (self.text, self.version) = (text.into(), self.version + 1);
        let document =
            json!({"uri": self.uri, "languageId": "msyn", "version": self.version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// Replaces a range of bytes.
    pub fn edit(&mut self, range: std::ops::Range<usize>, text: &str) {
        let change = json!({"range": {"start": self.position(range.start), "end": self.position(range.end)}, "text": text});
        self.text.replace_range(range, text);
        self.version += 1;
        self.notify("textDocument/didChange", json!({"textDocument": {"uri": self.uri, "version": self.version}, "contentChanges": [change]}));
    }

    pub fn pull(&mut self) -> Vec<Value> {
        serde_json::from_value(self.document_request("diagnostic", json!({}))["items"].take())
            .unwrap()
    }

    /// In the encoding that the server chose.
    pub fn position(&self, offset: usize) -> Value {
        let before = &self.text[..offset];
        let line = &before[before.rfind(['\n', '\r']).map_or(0, |at| at + 1)..];
        let character = match self.capabilities["positionEncoding"].as_str() {
            Some("utf-8") => line.len(),
            Some("utf-32") => line.chars().count(),
            _ => line.encode_utf16().count(),
        };
        let count = |byte: u8| before.bytes().filter(|&it| it == byte).count();
        let returns =
            if before.contains('\r') { count(b'\r') - before.matches("\r\n").count() } else { 0 };
        json!({"line": count(b'\n') + returns, "character": character})
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
