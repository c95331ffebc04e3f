//! A TOML file as a tree whose every value knows where it stands.
//!
//! The `toml` crate's spanned `DeTable` would do the same, but it holds all of a file's tokens, events
//! and tables at once. On a `[game]` of a million states with three moves each (69 MB), `toml` 1.2
//! peaks at 2,351 MB and takes 5 s of processor time, against 287 MB and 2.3 s here. Nor can it stop
//! at a limit before the memory is spent. So this tree is built from the same crate's parser, a line
//! at a time, and takes 32 bytes for each value. The tests compare it with the crate's.

mod build;

use std::iter::successors;
use std::sync::Arc;

use crate::text::{Failure, Limits, Names, Origin, Result, Source, name_of, unknown};

/// A range of the source's text or, past its end, of the strings that had to be decoded.
#[derive(Clone, Copy, Default)]
struct Text {
    start: u32,
    end: u32,
}

/// How a table came to be, which decides what TOML allows to be added to it later.
#[derive(Clone, Copy, PartialEq)]
enum Made {
    Header,
    /// As `a` is by the header `[a.b]`.
    Implied,
    DottedKey,
    Inline,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    String,
    Integer { radix: u8 },
    Float,
    Boolean(bool),
    Date,
    Array(Made),
    Table(Made),
}

/// The root is node 0 and nobody's child, so 0 also stands for "no node".
#[derive(Clone, Copy)]
struct Node {
    kind: Kind,
    key: Text,
    key_offset: u32,
    offset: u32,
    /// A scalar's text. For an array or table, its first and its last child.
    content: Text,
    next_sibling: u32,
}

pub(crate) struct Document {
    source: Arc<Source>,
    decoded: String,
    nodes: Vec<Node>,
}

impl Document {
    pub fn parse(source: Source, limits: &Limits) -> Result<Self> {
        let (nodes, decoded) = build::tree(&source, limits)?;
        Ok(Self {
            source: Arc::new(source),
            decoded,
            nodes,
        })
    }

    pub fn root(&self) -> Value<'_> {
        Value {
            document: self,
            node: &self.nodes[0],
        }
    }
}

impl Text {
    fn within<'a>(self, source: &'a str, decoded: &'a str) -> &'a str {
        let (start, end) = (self.start as usize, self.end as usize);
        match start.checked_sub(source.len()) {
            Some(start) => &decoded[start..end - source.len()],
            None => &source[start..end],
        }
    }
}

/// One value of a document. Each accessor fails with an error that points at the value.
///
/// Making such an error reads the file up to that point, so a loop over many values asks `is_table` and
/// the like, and does not try an accessor to see whether it fails.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    document: &'a Document,
    node: &'a Node,
}

impl<'a> Value<'a> {
    pub fn source(self) -> &'a Source {
        &self.document.source
    }

    fn resolve(self, text: Text) -> &'a str {
        text.within(self.source().text(), &self.document.decoded)
    }

    /// The key that the value stands under; empty in an array.
    pub fn key(self) -> &'a str {
        self.resolve(self.node.key)
    }

    pub fn error(self, cause: impl Into<String>) -> Failure {
        self.locate(Failure::input(cause))
    }

    pub fn locate(self, error: Failure) -> Failure {
        if std::ptr::eq(self.node, &self.document.nodes[0]) {
            return error.in_file(self.source().path());
        }
        self.source().locate(self.node.offset as usize, error)
    }

    pub fn locate_key(self, error: Failure) -> Failure {
        self.source().locate(self.node.key_offset as usize, error)
    }

    /// Places the error of `result` at this value.
    pub fn at<T>(self, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.locate(error))
    }

    /// Places the error of `result` at this value's key.
    pub fn at_key<T>(self, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.locate_key(error))
    }

    /// The point at a byte of this string. With escapes in it, the string's start has to do.
    pub fn origin(self, byte: usize) -> Origin {
        let start = self.node.content.start as usize;
        let verbatim = self.is_string() && start < self.source().text().len();
        let offset = match verbatim {
            true => start + byte,
            false => self.node.offset as usize,
        };
        let source = Arc::clone(&self.document.source);
        Origin { source, offset }
    }

    /// The error for a value of the wrong type.
    pub fn expected(self, wanted: &str) -> Failure {
        let found = match self.node.kind {
            Kind::String => "a string",
            Kind::Integer { .. } | Kind::Float => "a number",
            Kind::Boolean(_) => "true or false",
            Kind::Date => "a date",
            Kind::Array(_) => "a list",
            Kind::Table(_) => "a table",
        };
        match self.key() {
            "" => self.error(format!("expected {wanted}, found {found}")),
            key => self.error(format!("`{key}` must be {wanted}, not {found}")),
        }
    }

    pub fn is_string(self) -> bool {
        self.node.kind == Kind::String
    }

    pub fn is_number(self) -> bool {
        matches!(self.node.kind, Kind::Integer { .. } | Kind::Float)
    }

    pub fn is_list(self) -> bool {
        matches!(self.node.kind, Kind::Array(_))
    }

    pub fn is_table(self) -> bool {
        matches!(self.node.kind, Kind::Table(_))
    }

    /// Whether this is a table with a key that passes the `test`.
    pub fn has_key(self, test: impl Fn(&str) -> bool) -> bool {
        self.is_table() && self.children().any(|it| test(it.key()))
    }

    pub fn string(self) -> Result<&'a str> {
        match self.node.kind {
            Kind::String => Ok(self.resolve(self.node.content)),
            _ => Err(self.expected("a string in quotes")),
        }
    }

    /// A name, without spaces around it. A whole number will do, as maps often number their places.
    pub fn name(self) -> Result<&'a str> {
        let name = match self.node.kind {
            Kind::String | Kind::Integer { radix: 10 } => self.resolve(self.node.content).trim(),
            _ => return Err(self.expected("a name in quotes")),
        };
        if name.is_empty() {
            return Err(self.error("a name cannot be empty"));
        }
        Ok(name)
    }

    /// The number of the name among `names`.
    pub fn one_of(self, kind: &str, names: &Names) -> Result<u32> {
        self.at(names.find(kind, self.name()?))
    }

    /// What the name stands for in `choices`.
    pub fn choice<T: Copy>(self, kind: &str, choices: &[(&str, T)]) -> Result<T> {
        let names: Names = choices.iter().map(|it| it.0).collect();
        Ok(choices[self.one_of(kind, &names)? as usize].1)
    }

    /// The value of an enum that has this name.
    pub fn variant<T: clap::ValueEnum>(self, kind: &str) -> Result<T> {
        let names: Names = T::value_variants().iter().map(name_of).collect();
        Ok(T::value_variants()[self.one_of(kind, &names)? as usize].clone())
    }

    pub fn boolean(self) -> Result<bool> {
        match self.node.kind {
            Kind::Boolean(value) => Ok(value),
            _ => Err(self.expected("true or false")),
        }
    }

    /// A finite number.
    pub fn number(self) -> Result<f64> {
        let digits = || self.resolve(self.node.content);
        let number = match self.node.kind {
            Kind::Integer { radix } => {
                let whole = i64::from_str_radix(digits(), radix.into());
                whole.ok().map(|whole| whole as f64)
            }
            Kind::Float => digits().parse().ok(),
            _ => return Err(self.expected("a number")),
        };
        let finite = number.filter(|number: &f64| number.is_finite());
        finite.ok_or_else(|| self.error("the number is out of range"))
    }

    /// A whole number that fits 32 bits.
    pub fn count(self) -> Result<u32> {
        let number = self.number()?;
        if number.fract() != 0.0 || !(0.0..=f64::from(u32::MAX)).contains(&number) {
            let (key, most) = (self.key(), u32::MAX);
            return Err(self.error(format!("`{key}` must be a whole number from 0 to {most}")));
        }
        Ok(number as u32)
    }

    fn children(self) -> impl Iterator<Item = Self> + Clone {
        let document = self.document;
        let at = move |index: u32| (index != 0).then(|| &document.nodes[index as usize]);
        let nodes = successors(at(self.node.content.start), move |it| at(it.next_sibling));
        nodes.map(move |node| Self { document, node })
    }

    pub fn list(self) -> Result<impl Iterator<Item = Self> + Clone> {
        if !self.is_list() {
            return Err(self.expected("a list in [brackets]"));
        }
        Ok(self.children())
    }

    /// The two items of a list that must have two.
    pub fn pair(self, wanted: &str) -> Result<[Self; 2]> {
        let mut items = self.list().map_err(|_| self.expected(wanted))?;
        match (items.next(), items.next(), items.next()) {
            (Some(first), Some(second), None) => Ok([first, second]),
            _ => {
                let count = self.children().count();
                Err(self.error(format!("expected {wanted}, found a list of {count}")))
            }
        }
    }

    /// The values of a table whose keys are the user's own names, in the file's order.
    pub fn entries(self) -> Result<impl Iterator<Item = Self> + Clone> {
        if !self.is_table() {
            return Err(self.expected("a table"));
        }
        Ok(self.children())
    }

    /// The values under `keys`, of a table that may have no other key.
    pub fn fields<const N: usize>(self, keys: [&str; N]) -> Result<[Option<Self>; N]> {
        let mut values = [None; N];
        for entry in self.entries()? {
            let Some(slot) = keys.iter().position(|&key| key == entry.key()) else {
                return Err(entry.locate_key(unknown("key", entry.key(), keys.into_iter())));
            };
            values[slot] = Some(entry);
        }
        Ok(values)
    }

    /// Insists on one of this table's [`fields`](Self::fields).
    pub fn require(self, key: &str, field: Option<Self>) -> Result<Self> {
        field.ok_or_else(|| match self.key() {
            "" => self.error(format!("the key `{key}` is missing")),
            table => self.error(format!("`{table}` lacks the key `{key}`")),
        })
    }

    /// The path that this string gives, relative to the document.
    pub fn path(self) -> Result<std::path::PathBuf> {
        self.at(self.source().neighbour(self.string()?.trim()))
    }
}

/// Declares a struct with a field for each key that a table may have, and its `read`.
macro_rules! keys {
    ($(#[$doc:meta])* struct $name:ident { $($key:ident),+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default)]
        pub(super) struct $name<'a> {
            $(pub $key: Option<$crate::document::Value<'a>>),+
        }

        impl<'a> $name<'a> {
            fn read(table: $crate::document::Value<'a>) -> $crate::text::Result<Self> {
                let [$($key),+] = table.fields([$(stringify!($key)),+])?;
                Ok(Self { $($key),+ })
            }
        }
    };
}
pub(crate) use keys;

/// The items of a list that may be absent.
pub(crate) fn items<'a>(list: Option<Value<'a>>) -> Result<impl Iterator<Item = Value<'a>>> {
    Ok(list.map(Value::list).transpose()?.into_iter().flatten())
}

/// The entries of a table that may be absent.
pub(crate) fn entries<'a>(table: Option<Value<'a>>) -> Result<impl Iterator<Item = Value<'a>>> {
    Ok(table.map(Value::entries).transpose()?.into_iter().flatten())
}
