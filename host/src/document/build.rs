//! Turns the TOML parser's events into a tree, and applies TOML's rules on defining a key twice.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use toml_parser::decoder::{Encoding, ScalarKind};
use toml_parser::lexer::TokenKind;
use toml_parser::parser::{EventReceiver, RecursionGuard, ValidateWhitespace, parse_document};
use toml_parser::{ErrorSink, Expected, ParseError, Raw, Span};

use super::{Kind, Made, Node, Text};
use crate::text::{Failure, Limits, Result, Source, composed};

/// The parser recurses, and no file of ours nests a tenth as deep.
const DEEPEST: u32 = 64;

/// A table's first keys are searched in turn, and only the later ones are hashed.
const SEARCHED_KEYS: usize = 8;

/// The nodes, and the strings that are not in the source verbatim.
pub(super) fn tree(source: &Source, limits: &Limits) -> Result<(Vec<Node>, String)> {
    let toml = toml_parser::Source::new(source.text());
    let most = limits.most_values();
    let mut builder = Builder::new(source.text());
    let mut tokens = Vec::new();
    let mut depth = 0_u32;
    for token in toml.lex() {
        tokens.push(token);
        match token.kind() {
            TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => depth += 1,
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                depth = depth.saturating_sub(1);
            }
            _ => {}
        }
        if tokens.len() + builder.nodes.len() + 2 * builder.hashed_keys.len() > most {
            return Err(source.locate(token.span().start(), limits.too_many_values()));
        }
        let line_ended = depth == 0 && token.kind() == TokenKind::Newline;
        if line_ended || depth > DEEPEST || token.kind() == TokenKind::Eof {
            let mut error: Option<ParseError> = None;
            let mut validated = ValidateWhitespace::new(&mut builder, toml);
            let mut guarded = RecursionGuard::new(&mut validated, DEEPEST);
            parse_document(&tokens, &mut guarded, &mut error);
            if let Some(error) = error {
                return Err(explain(source, &error, tokens[0].span()));
            }
            tokens.clear();
        }
    }
    Ok((builder.nodes, builder.decoded))
}

fn explain(source: &Source, error: &ParseError, line: Span) -> Failure {
    let span = error.unexpected().or(error.context()).unwrap_or(line);
    let describe = |expected: &Expected| match expected {
        Expected::Literal("\n") => Some("a new line".to_owned()),
        Expected::Literal(text) => Some(format!("`{text}`")),
        Expected::Description(text) => Some((*text).to_owned()),
        _ => None,
    };
    let expected = error.expected().unwrap_or_default();
    let expected: Vec<String> = expected.iter().filter_map(describe).collect();
    let mut cause = format!("not valid TOML: {}", error.description());
    if !expected.is_empty() {
        cause += &format!("; expected {}", expected.join(" or "));
    }
    let error = source.error(span.start(), cause);
    match &error.position {
        Some(at) if at.quote.contains(['“', '”', '‘', '’']) => {
            error.with_hint("the line has curly quotes; TOML needs straight ones (\")")
        }
        _ => error,
    }
}

/// Keeps its hash, so that the table grows without reading the keys again.
struct HashedKey {
    hash: u64,
    table: u32,
    child: u32,
}

#[derive(Default)]
struct Builder<'a> {
    source: &'a str,
    decoded: String,
    nodes: Vec<Node>,
    hashed_keys: HashTable<HashedKey>,
    /// The table of the last header.
    section: u32,
    /// The arrays and inline tables that are not closed yet.
    open: Vec<u32>,
    /// The parts of the dotted key being read.
    key: Vec<(Text, Span)>,
}

impl<'a> Builder<'a> {
    fn new(source: &'a str) -> Self {
        let mut builder = Self {
            source,
            ..Self::default()
        };
        builder.create(Kind::Table(Made::Header), Span::default());
        builder
    }

    fn raw(&self, span: Span, encoding: Option<Encoding>) -> Raw<'a> {
        Raw::new_unchecked(&self.source[span.start()..span.end()], encoding, span)
    }

    fn text(&self, text: Text) -> &str {
        text.within(self.source, &self.decoded)
    }

    fn store(&mut self, text: &str) -> Text {
        let address = text.as_ptr().addr();
        let (start, length) = match address.checked_sub(self.source.as_ptr().addr()) {
            Some(start) if start < self.source.len() && !text.is_empty() => (start, text.len()),
            _ => {
                let before = self.decoded.len();
                self.decoded.push_str(&composed(text));
                (self.source.len() + before, self.decoded.len() - before)
            }
        };
        Text {
            start: start as u32,
            end: (start + length) as u32,
        }
    }

    fn create(&mut self, kind: Kind, span: Span) -> u32 {
        self.nodes.push(Node {
            kind,
            key: Text::default(),
            key_offset: span.start() as u32,
            offset: span.start() as u32,
            content: Text::default(),
            next_sibling: 0,
        });
        self.nodes.len() as u32 - 1
    }

    fn append(&mut self, parent: u32, kind: Kind, span: Span) -> u32 {
        let child = self.create(kind, span);
        let children = &mut self.nodes[parent as usize].content;
        match std::mem::replace(&mut children.end, child) {
            0 => children.start = child,
            last => self.nodes[last as usize].next_sibling = child,
        }
        child
    }

    /// The child of `table` under `key`, and whether it had to be added, as a `kind`.
    fn child(&mut self, table: u32, (key, span): (Text, Span), kind: Kind) -> (u32, bool) {
        let name = self.text(key);
        let mut child = self.nodes[table as usize].content.start;
        let mut searched = 0;
        while child != 0 && searched < SEARCHED_KEYS {
            let node = &self.nodes[child as usize];
            if self.text(node.key) == name {
                return (child, false);
            }
            child = node.next_sibling;
            searched += 1;
        }
        if searched == SEARCHED_KEYS {
            let hash = FxBuildHasher.hash_one((table, name));
            let key_of = |child: u32| self.text(self.nodes[child as usize].key);
            let same = |other: &HashedKey| {
                (other.hash, other.table) == (hash, table) && key_of(other.child) == name
            };
            if let Some(found) = self.hashed_keys.find(hash, same) {
                return (found.child, false);
            }
            let child = self.nodes.len() as u32;
            self.hashed_keys
                .insert_unique(hash, HashedKey { hash, table, child }, |other| other.hash);
        }
        let child = self.append(table, kind, span);
        self.nodes[child as usize].key = key;
        (child, true)
    }

    fn defined_twice(&self, (key, span): (Text, Span), errors: &mut dyn ErrorSink) {
        let description = format!("the key `{}` is defined twice", self.text(key));
        errors.report_error(ParseError::new(description).with_unexpected(span));
    }

    /// Follows all but the last part of the key from `table`, making tables as `made` on the way.
    fn descend(&mut self, mut table: u32, made: Made, errors: &mut dyn ErrorSink) -> u32 {
        for index in 1..self.key.len() {
            let part = self.key[index - 1];
            let (child, _) = self.child(table, part, Kind::Table(made));
            let node = &self.nodes[child as usize];
            match (node.kind, made) {
                (Kind::Table(Made::DottedKey | Made::Implied), _)
                | (Kind::Table(Made::Header), Made::Implied) => table = child,
                (Kind::Array(Made::Header), Made::Implied) => table = node.content.end,
                _ => self.defined_twice(part, errors),
            }
        }
        table
    }

    fn header(&mut self, kind: Kind, errors: &mut dyn ErrorSink) {
        let table = self.descend(0, Made::Implied, errors);
        let Some(last) = self.key.pop() else { return };
        self.key.clear();
        let (child, added) = self.child(table, last, kind);
        let node = &mut self.nodes[child as usize];
        match (node.kind, kind) {
            (Kind::Array(Made::Header), Kind::Array(_)) => {
                self.section = self.append(child, Kind::Table(Made::Header), last.1);
            }
            (Kind::Table(made), Kind::Table(_)) if added || made == Made::Implied => {
                node.kind = kind;
                self.section = child;
            }
            _ => self.defined_twice(last, errors),
        }
    }

    /// Adds a value to the open array, or under the key just read.
    fn value(&mut self, kind: Kind, span: Span, errors: &mut dyn ErrorSink) -> u32 {
        let parent = self.open.last().copied().unwrap_or(self.section);
        let table = self.descend(parent, Made::DottedKey, errors);
        let Some(last) = self.key.pop() else {
            return self.append(parent, kind, span);
        };
        self.key.clear();
        let (child, added) = self.child(table, last, kind);
        if !added {
            self.defined_twice(last, errors);
            // The parser goes on to the end of the line, and what it finds needs somewhere to go.
            return self.create(kind, span);
        }
        self.nodes[child as usize].offset = span.start() as u32;
        child
    }

    fn open(&mut self, kind: Kind, span: Span, errors: &mut dyn ErrorSink) -> bool {
        let node = self.value(kind, span, errors);
        self.open.push(node);
        true
    }
}

impl EventReceiver for Builder<'_> {
    fn std_table_close(&mut self, _: Span, errors: &mut dyn ErrorSink) {
        self.header(Kind::Table(Made::Header), errors);
    }

    fn array_table_close(&mut self, _: Span, errors: &mut dyn ErrorSink) {
        self.header(Kind::Array(Made::Header), errors);
    }

    fn inline_table_open(&mut self, span: Span, errors: &mut dyn ErrorSink) -> bool {
        self.open(Kind::Table(Made::Inline), span, errors)
    }

    fn inline_table_close(&mut self, _: Span, _: &mut dyn ErrorSink) {
        self.open.pop();
    }

    fn array_open(&mut self, span: Span, errors: &mut dyn ErrorSink) -> bool {
        self.open(Kind::Array(Made::Inline), span, errors)
    }

    fn array_close(&mut self, _: Span, _: &mut dyn ErrorSink) {
        self.open.pop();
    }

    fn simple_key(&mut self, span: Span, encoding: Option<Encoding>, errors: &mut dyn ErrorSink) {
        let mut key = Cow::Borrowed("");
        self.raw(span, encoding).decode_key(&mut key, errors);
        let key = self.store(&key);
        self.key.push((key, span));
    }

    fn scalar(&mut self, span: Span, encoding: Option<Encoding>, errors: &mut dyn ErrorSink) {
        let mut text = Cow::Borrowed("");
        let kind = match self.raw(span, encoding).decode_scalar(&mut text, errors) {
            ScalarKind::String => Kind::String,
            ScalarKind::Boolean(value) => Kind::Boolean(value),
            ScalarKind::DateTime => Kind::Date,
            ScalarKind::Float => Kind::Float,
            ScalarKind::Integer(radix) => Kind::Integer {
                radix: radix.value() as u8,
            },
        };
        let node = self.value(kind, span, errors);
        self.nodes[node as usize].content = self.store(&text);
    }
}
