//! Writing SVG. Users' text gets in only through [`escape`].

use crate::console::printable;

pub type Point = [f64; 2];

/// Each player's colour, and its tint. They stay apart for colour-blind readers.
pub const PLAYER: [&str; 2] = ["#0b62b0", "#d4560a"];
pub const TINT: [&str; 2] = ["#d3e6f7", "#fbe2cd"];
pub const INK: &str = "#1d232b";
pub const FAINT: &str = "#b4bbc4";
pub const FONT: f64 = 14.0;

/// `text` as character data or an attribute's value, in XML and in HTML.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#39;",
            '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// `text`, cut to a length that a figure has room for.
pub fn short(text: &str) -> String {
    const MOST: usize = 40;
    match text.char_indices().nth(MOST) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// About how wide `text` is set in a wide sans-serif font, such as DejaVu Sans.
pub fn width_of(text: &str) -> f64 {
    let share = |character: char| match character {
        'i' | 'j' | 'l' | 'I' | ' ' | '.' | ',' | ':' | ';' | '\'' | '|' => 0.33,
        'f' | 'r' | 't' | '-' | '(' | ')' | '!' => 0.42,
        'm' | 'w' | 'M' | 'W' | '@' | '%' | '\u{2000}'.. => 1.0,
        'a'..='z' | '0'..='9' | '_' | '`' => 0.64,
        _ => 0.84,
    };
    FONT * text.chars().map(share).sum::<f64>()
}

/// The [`width_of`] the widest of `texts`.
pub fn widest(texts: &[String]) -> f64 {
    texts.iter().map(|it| width_of(it)).fold(0.0, f64::max)
}

pub fn distance(from: Point, to: Point) -> f64 {
    libm::hypot(to[0] - from[0], to[1] - from[1])
}

/// The point at `share` of the way, moved `aside` to the right.
pub fn along(from: Point, to: Point, share: f64, aside: f64) -> Point {
    let (across, down) = (to[0] - from[0], to[1] - from[1]);
    let aside = aside / distance(from, to).max(1e-9);
    [
        from[0] + across * share - down * aside,
        from[1] + down * share + across * aside,
    ]
}

/// A figure in the making. It knows how far its signs reach, so that none is cut off at an edge.
#[derive(Default)]
pub struct Svg {
    markup: String,
    /// The corners of a box around the origin and all signs.
    low: Point,
    high: Point,
    /// The entries of the legend.
    meanings: Vec<(Mark, String)>,
}

impl Svg {
    /// Adds markup, in which any text is escaped already.
    pub fn raw(&mut self, markup: &str) {
        self.markup += markup;
        self.markup.push('\n');
    }

    /// Makes room for what reaches this far across and down from each of the `centres`.
    fn cover(&mut self, centres: &[Point], reach: Point) {
        for centre in centres {
            self.low = [0, 1].map(|at| self.low[at].min(centre[at] - reach[at]));
            self.high = [0, 1].map(|at| self.high[at].max(centre[at] + reach[at]));
        }
    }

    pub fn line(&mut self, points: &[Point], colour: &str, width: f64) {
        self.cover(points, [width / 2.0; 2]);
        let points = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}"));
        let points = Vec::from_iter(points).join(" ");
        self.raw(&format!(
            r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width:.1}"/>"#
        ));
    }

    /// An arrowhead whose tip is at `tip`, coming from the side of `from`.
    pub fn arrowhead(&mut self, from: Point, tip: Point, colour: &str, size: f64) {
        let back = 1.0 - size / distance(from, tip).max(1e-9);
        let [[a, b], [c, d]] = [-0.5, 0.5].map(|side| along(from, tip, back, side * size));
        let [x, y] = tip;
        self.cover(&[tip, [a, b], [c, d]], [0.0; 2]);
        self.raw(&format!(
            r#"<path d="M{x:.1} {y:.1}L{a:.1} {b:.1}L{c:.1} {d:.1}z" fill="{colour}"/>"#
        ));
    }

    pub fn circle(&mut self, [x, y]: Point, radius: f64, fill: &str, stroke: &str) {
        self.cover(&[[x, y]], [radius + 1.0; 2]);
        self.raw(&format!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{fill}" stroke="{stroke}" stroke-width="1.5"/>"#
        ));
    }

    pub fn rectangle(&mut self, [x, y]: Point, [width, height]: Point, fill: &str, stroke: &str) {
        self.cover(&[[x, y], [x + width, y + height]], [0.0; 2]);
        self.raw(&format!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="3" fill="{fill}" stroke="{stroke}"/>"#
        ));
    }

    /// Text that is centred in height, with a white rim. `anchor` is `start`, `middle` or `end`.
    pub fn text(&mut self, [x, y]: Point, anchor: &str, colour: &str, text: &str) {
        let half = width_of(text) / 2.0;
        let middle = match anchor {
            "start" => x + half,
            "end" => x - half,
            _ => x,
        };
        self.cover(&[[middle, y]], [half + 2.0, 0.7 * FONT]);
        let (y, text) = (y + 0.35 * FONT, escape(text));
        self.raw(&format!(
            r##"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{colour}" stroke="#fff" stroke-width="3" paint-order="stroke">{text}</text>"##
        ));
    }

    /// Adds all of `other`, moved by `offset`.
    pub fn place(&mut self, other: &Svg, [x, y]: Point) {
        let corners = [other.low, other.high].map(|it| [x + it[0], y + it[1]]);
        self.cover(&corners, [0.0; 2]);
        self.raw(&format!(
            "<g transform=\"translate({x:.1} {y:.1})\">\n{}</g>",
            other.markup
        ));
    }

    /// A whole document, of this size or as much larger as its signs need.
    pub fn finish(self, size: Point, title: &str) -> String {
        let [left, top] = self.low.map(|it| it.floor() + 0.0);
        let width = (size[0].max(self.high[0]) - left).ceil();
        let height = (size[1].max(self.high[1]) - top).ceil();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
            width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"{left} {top} {width:.0} {height:.0}\" role=\"img\" \
            font-family=\"sans-serif\" font-size=\"{FONT}\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n\
            <title>{}</title>\n<rect x=\"{left}\" y=\"{top}\" width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            escape(title),
            self.markup
        )
    }
}

/// A sign that a figure uses, and that its legend explains.
#[derive(Clone, Copy)]
pub enum Mark {
    Stroke(&'static str, f64),
    Swatch(&'static str),
    Start,
    Handover,
    Destination,
    Stop,
    End,
    Closed,
    Objection,
}

impl Mark {
    pub fn draw(self, svg: &mut Svg, [x, y]: Point) {
        match self {
            Self::Stroke(colour, width) => svg.line(&[[x - 8.0, y], [x + 8.0, y]], colour, width),
            Self::Swatch(colour) => svg.rectangle([x - 7.0, y - 7.0], [14.0; 2], colour, FAINT),
            Self::Start => svg.circle([x, y], 7.0, INK, "#fff"),
            Self::Destination => svg.circle([x, y], 5.0, "#f6c915", INK),
            Self::Stop => svg.circle([x, y], 4.5, "#fff", INK),
            Self::Closed => [7.0, -7.0].into_iter().for_each(|rise| {
                svg.line(&[[x - 7.0, y - rise], [x + 7.0, y + rise]], "#d1242f", 3.0);
            }),
            Self::Objection => [12.0, 13.0, 14.0].into_iter().for_each(|radius| {
                svg.circle([x, y], radius, "none", "#d1242f");
            }),
            Self::End => svg.circle([x, y], 11.0, "none", INK),
            Self::Handover => {
                svg.cover(&[[x, y]], [9.5; 2]);
                let top = y - 8.0;
                svg.raw(&format!(
                    r##"<path class="handover" d="M{x:.1} {top:.1}l8 8l-8 8l-8 -8z" fill="#fff" stroke="{INK}" stroke-width="2"/>"##
                ));
            }
        }
    }
}

impl Svg {
    /// Adds an entry to the [`legend`](Self::legend).
    pub fn explain(&mut self, mark: Mark, meaning: impl Into<String>) {
        self.meanings.push((mark, meaning.into()));
    }

    /// Sets the entries in rows from `top` on, and gives where they end.
    pub fn legend(&mut self, top: f64, width: f64) -> f64 {
        let [mut x, mut y] = [12.0, top + 16.0];
        for (mark, text) in &std::mem::take(&mut self.meanings) {
            let room = 42.0 + width_of(text);
            if x > 12.0 && x + room > width {
                [x, y] = [12.0, y + 26.0];
            }
            mark.draw(self, [x + 11.0, y]);
            self.text([x + 28.0, y], "start", INK, text);
            x += room;
        }
        y + 18.0
    }

    /// Sets warnings from `top` on, broken into lines, and gives where they end.
    pub fn warnings(&mut self, warnings: &[String], top: f64, width: f64) -> f64 {
        const MOST: usize = 12;
        const COLOUR: &str = "#a1260d";

        // The lines that quote the file are left out, as they need a font of fixed width.
        let is_quote = |line: &&str| {
            let is_margin = |it: char| it == ' ' || it.is_ascii_digit();
            line.trim_start_matches(is_margin).starts_with('|')
        };
        let shown = warnings.iter().take(MOST).map(|warning| {
            let lines = warning.lines().filter(|it| !is_quote(it)).map(str::trim);
            format!("warning: {}", Vec::from_iter(lines).join("; "))
        });
        let more = warnings.len().saturating_sub(MOST);
        let rest = (more > 0).then(|| format!("and {more} more, which the command printed"));
        let mut y = top;
        for text in shown.chain(rest) {
            let text: Vec<char> = text.chars().take(1000).collect();
            let words = text.split_inclusive(|&it| it == ' ' || it == '/');
            let mut lines = vec![String::new()];
            for word in words.flat_map(|it| it.chunks(36)).map(String::from_iter) {
                match lines.last_mut() {
                    Some(line) if width_of(line) + width_of(&word) < width - 24.0 => *line += &word,
                    _ => lines.push(word),
                }
            }
            for line in lines {
                self.text([12.0, y + 10.0], "start", COLOUR, &line);
                y += FONT + 5.0;
            }
            y += 8.0;
        }
        y
    }
}

/// The centres and sizes of what a label should not cover.
#[derive(Default)]
pub struct Taken(pub Vec<(Point, Point)>);

impl Taken {
    /// Takes the first of the `spots` at which a label of this size covers least.
    pub fn claim(&mut self, spots: impl Iterator<Item = Point>, size: Point) -> Option<Point> {
        let covered = |spot: &Point| -> f64 {
            let overlap = |(centre, other): &(Point, Point), at: usize| {
                ((size[at] + other[at]) / 2.0 - (spot[at] - centre[at]).abs()).max(0.0)
            };
            let areas = self.0.iter().map(|it| overlap(it, 0) * overlap(it, 1));
            areas.sum()
        };
        let spot = spots.min_by(|a, b| covered(a).total_cmp(&covered(b)))?;
        self.0.push((spot, size));
        Some(spot)
    }
}
