//! The Markdown between exercises, as a tree that the page and LaTeX are both made from.

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag};

/// Deeper parts are joined to the one around them, so that a walk needs little stack.
const DEEPEST: usize = 24;

pub(crate) enum Prose {
    Text(String),
    /// With its tag in HTML.
    Element(&'static str, Vec<Prose>),
}

impl Prose {
    /// All of its text.
    pub fn plain(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Element(_, parts) => parts.iter().map(Self::plain).collect(),
        }
    }
}

/// Markup of HTML stays text, but for its comments. A link keeps its address, in brackets.
pub(crate) fn read(markdown: &str) -> Vec<Prose> {
    // Each open element: its tag, its parts, and the text that is to follow it.
    let mut open = vec![("", Vec::new(), String::new())];
    let mut skipped = 0;
    for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
        let part = match event {
            Event::Start(_) if open.len() > DEEPEST => {
                skipped += 1;
                continue;
            }
            Event::End(_) if skipped > 0 => {
                skipped -= 1;
                continue;
            }
            Event::Start(tag) => {
                let address = match &tag {
                    Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. } => {
                        dest_url.to_string()
                    }
                    _ => String::new(),
                };
                open.push((name_of(&tag), Vec::new(), address));
                continue;
            }
            Event::End(_) => {
                let Some((tag, mut parts, address)) = open.pop() else { break };
                let text: String = parts.iter().map(Prose::plain).collect();
                if text.starts_with("<!--") && text.trim_end().ends_with("-->") && tag == "p" {
                    continue;
                }
                parts.extend(
                    (!address.is_empty() && address != text)
                        .then(|| Prose::Text(format!(" ({address})"))),
                );
                Prose::Element(tag, parts)
            }
            Event::Code(code) => Prose::Element("code", vec![Prose::Text(code.into_string())]),
            Event::InlineHtml(text) if text.starts_with("<!--") => continue,
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => {
                Prose::Text(text.into_string())
            }
            Event::HardBreak => Prose::Element("br", Vec::new()),
            Event::Rule => Prose::Element("hr", Vec::new()),
            _ => Prose::Text(" ".into()),
        };
        open.last_mut().into_iter().zip([part]).for_each(|((_, parts, _), part)| parts.push(part));
    }
    open.pop().map(|(_, parts, _)| parts).unwrap_or_default()
}

fn name_of(tag: &Tag) -> &'static str {
    match tag {
        Tag::Heading { level: HeadingLevel::H1, .. } => "h2",
        Tag::Heading { .. } => "h3",
        Tag::Paragraph | Tag::HtmlBlock => "p",
        Tag::BlockQuote(_) => "blockquote",
        Tag::CodeBlock(_) => "pre",
        Tag::List(Some(_)) => "ol",
        Tag::List(None) => "ul",
        Tag::Item => "li",
        Tag::Table(_) => "table",
        Tag::TableHead | Tag::TableRow => "tr",
        Tag::TableCell => "td",
        Tag::Emphasis => "em",
        Tag::Strong => "strong",
        _ => "span",
    }
}
