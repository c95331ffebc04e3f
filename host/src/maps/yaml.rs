//! A YAML document as a tree whose every value knows its line.
//!
//! It is built from the parser's events, because the crate's own tree has no positions and copies
//! what an alias stands for, without bound. Here an alias is one more reference to the same node.

use rustc_hash::FxHashMap;
use yaml_rust2::parser::{Event, Parser};

use crate::text::{Failure, Limits, Result, Source};

enum Content {
    Scalar(String),
    List(Vec<u32>),
    /// Keys and values in turn.
    Table(Vec<u32>),
}

struct Node {
    line: usize,
    content: Content,
}

pub(super) struct Yaml<'a> {
    source: &'a Source,
    /// The root comes first.
    nodes: Vec<Node>,
}

impl<'a> Yaml<'a> {
    /// Reads the file's first document, which must be a table.
    pub fn parse(source: &'a Source, limits: &Limits) -> Result<Self> {
        /// What a node and its text take in memory, in the units of [`Limits::most_values`].
        const WEIGHT: usize = 4;

        let text = source.text();
        // OpenCV starts a file with a directive that is no YAML, and that ROS passes over.
        let text = match text.strip_prefix("%YAML:") {
            Some(rest) => rest.trim_start_matches(|letter| letter != '\n'),
            None => text,
        };
        // A tab may follow a colon, but this parser refuses it.
        let text = text.replace(":\t", ": ");
        let mut parser = Parser::new_from_str(&text);
        let mut nodes: Vec<Node> = Vec::new();
        let (mut open, mut anchors) = (Vec::<u32>::new(), FxHashMap::default());
        for count in 0.. {
            let (event, mark) = parser.next_token().map_err(|error| {
                let cause = format!("not valid YAML: {}", error.info());
                source.error(line_offset(source, error.marker().line()), cause)
            })?;
            let line = mark.line();
            if count * WEIGHT > limits.most_values() {
                return Err(source.locate(line_offset(source, line), limits.too_many_values()));
            }
            let fresh = nodes.len() as u32;
            let (node, content, anchor) = match event {
                Event::StreamEnd | Event::DocumentEnd => break,
                Event::SequenceEnd | Event::MappingEnd => {
                    open.pop();
                    continue;
                }
                Event::Alias(anchor) => (anchors.get(&anchor).copied().unwrap_or(0), None, 0),
                Event::Scalar(text, _, anchor, _) => (fresh, Some(Content::Scalar(text)), anchor),
                Event::SequenceStart(anchor, _) => (fresh, Some(Content::List(Vec::new())), anchor),
                Event::MappingStart(anchor, _) => (fresh, Some(Content::Table(Vec::new())), anchor),
                _ => continue,
            };
            let parent = open.last().map(|&it| &mut nodes[it as usize].content);
            if let Some(Content::List(children) | Content::Table(children)) = parent {
                children.push(node);
            }
            if let Some(content) = content {
                open.extend((!matches!(content, Content::Scalar(_))).then_some(node));
                anchors.insert(anchor, node);
                nodes.push(Node { line, content });
            }
        }
        let root = nodes.first();
        if !root.is_some_and(|root| matches!(root.content, Content::Table(_))) {
            let offset = line_offset(source, root.map_or(1, |root| root.line));
            return Err(source.error(offset, "expected lines such as `resolution: 0.05`"));
        }
        Ok(Self { source, nodes })
    }

    pub fn root(&self) -> Item<'_> {
        self.item(0)
    }

    fn item(&self, node: u32) -> Item<'_> {
        let node = &self.nodes[node as usize];
        Item { yaml: self, node }
    }
}

fn line_offset(source: &Source, line: usize) -> usize {
    let start = source.lines().nth(line.saturating_sub(1));
    start.map_or(source.text().len(), |(offset, _)| offset)
}

/// One value. Through aliases it may hold itself, so no reader walks it to its end.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    yaml: &'a Yaml<'a>,
    node: &'a Node,
}

impl<'a> Item<'a> {
    pub fn source(self) -> &'a Source {
        self.yaml.source
    }

    /// Where the value's line starts.
    pub fn offset(self) -> usize {
        line_offset(self.source(), self.node.line)
    }

    pub fn locate(self, error: Failure) -> Failure {
        self.source().locate(self.offset(), error)
    }

    pub fn error(self, cause: impl Into<String>) -> Failure {
        self.locate(Failure::input(cause))
    }

    /// A scalar's text, without spaces around it.
    pub fn text(self) -> Option<&'a str> {
        match &self.node.content {
            Content::Scalar(text) => Some(text.trim()),
            _ => None,
        }
    }

    pub fn list(self) -> Option<impl ExactSizeIterator<Item = Self> + use<'a>> {
        match &self.node.content {
            Content::List(items) => Some(items.iter().map(move |&item| self.yaml.item(item))),
            _ => None,
        }
    }

    /// A table's keys and values. Anything else has none.
    pub fn entries(self) -> impl Iterator<Item = [Self; 2]> + Clone + use<'a> {
        let children = match &self.node.content {
            Content::Table(children) => children.as_slice(),
            _ => &[],
        };
        let pairs = children.as_chunks::<2>().0.iter();
        pairs.map(move |pair| pair.map(|node| self.yaml.item(node)))
    }

    /// The first value under `key`.
    pub fn get(self, key: &str) -> Option<Self> {
        let entry = self.entries().find(|[name, _]| name.text() == Some(key));
        entry.map(|[_, value]| value)
    }

    /// The scalars in this value, in order, unless it has more than a few parts.
    pub fn scalars(self) -> Option<Vec<&'a str>> {
        const MOST_PARTS: usize = 64;

        let (mut pending, mut scalars) = (vec![self], Vec::new());
        for _ in 0..MOST_PARTS {
            match pending.pop().map(|item| &item.node.content) {
                None => return Some(scalars),
                Some(Content::Scalar(text)) => scalars.push(text.trim()),
                Some(Content::List(parts) | Content::Table(parts)) => {
                    let parts = parts.iter().take(MOST_PARTS).rev();
                    pending.extend(parts.map(|&part| self.yaml.item(part)));
                }
            }
        }
        None
    }
}
