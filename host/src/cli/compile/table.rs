//! Constants that a header declares and a source file defines.

use std::io::{self, Write};

/// An array or a struct. Its lines are made only as they are written, since a map can have millions.
pub struct Table<'a> {
    /// For the header. Without one, the table is `static`.
    comment: Option<String>,
    declaration: String,
    lines: Box<dyn Iterator<Item = String> + 'a>,
}

impl<'a> Table<'a> {
    pub fn new(
        comment: impl Into<String>,
        declaration: String,
        lines: impl IntoIterator<Item = String> + 'a,
    ) -> Self {
        Self {
            comment: Some(comment.into()),
            declaration,
            lines: Box::new(lines.into_iter()),
        }
    }
}

/// A struct, with the arrays that only it points at.
pub struct Struct<'a> {
    declaration: String,
    arrays: Vec<Table<'a>>,
    fields: Vec<String>,
}

impl<'a> Struct<'a> {
    pub fn new(kind: &str, name: &str) -> Self {
        Self {
            declaration: format!("{kind} {name}"),
            arrays: Vec::new(),
            fields: Vec::new(),
        }
    }

    /// For a struct that starts with its size.
    pub fn sized(kind: &str, name: &str) -> Self {
        Self::new(kind, name).field("size", format!("sizeof({kind})"))
    }

    pub fn field(mut self, name: &str, value: impl std::fmt::Display) -> Self {
        self.fields.push(format!(".{name} = {value}"));
        self
    }

    /// A field that points at an array of the same name. C has no empty arrays, so without lines the field stays null.
    pub fn array(
        mut self,
        kind: &str,
        name: &str,
        lines: impl IntoIterator<Item = String> + 'a,
    ) -> Self {
        let mut lines = lines.into_iter().peekable();
        if lines.peek().is_none() {
            return self;
        }
        self.arrays.push(Table {
            comment: None,
            declaration: format!("{kind} {name}[]"),
            lines: Box::new(lines),
        });
        self.field(name, name)
    }

    pub fn tables(mut self, comment: impl Into<String>) -> Vec<Table<'a>> {
        let table = Table::new(comment, self.declaration, self.fields);
        self.arrays.push(table);
        self.arrays
    }
}

pub fn declare(out: &mut dyn Write, tables: Vec<Table>) -> io::Result<()> {
    writeln!(out, "\n#ifdef __cplusplus\nextern \"C\" {{\n#endif")?;
    for table in tables {
        if let Some(comment) = table.comment {
            writeln!(out, "\n/* {comment} */")?;
            writeln!(out, "extern const {};", table.declaration)?;
        }
    }
    writeln!(out, "\n#ifdef __cplusplus\n}}\n#endif")
}

pub fn define(out: &mut dyn Write, tables: Vec<Table>) -> io::Result<()> {
    for table in tables {
        let linkage = table.comment.map_or("static ", |_| "");
        writeln!(out, "\n{linkage}const {} = {{", table.declaration)?;
        for line in table.lines {
            writeln!(out, "    {line},")?;
        }
        writeln!(out, "}};")?;
    }
    Ok(())
}

/// Numbers, sixteen to a line.
pub fn numbers<T: ToString>(numbers: &[T]) -> impl Iterator<Item = String> {
    numbers.chunks(16).map(|line| {
        let line: Vec<String> = line.iter().map(T::to_string).collect();
        line.join(", ")
    })
}
