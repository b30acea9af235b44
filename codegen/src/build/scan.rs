//! Finds the declarations in a text, and splices their definitions into it.
//!
//! Only the `#[transform]` and the semicolon of each are replaced. Everything else, comments
//! included, reaches the output as the user wrote it.

use std::ops::Range;
use std::path::Path;

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::Error;

use super::error::BuildError;
use crate::collecting::Collecting;
use crate::declaration::{Declaration, STYLE_LINTS, indented, split_attributes};
use crate::kernel::Architecture;
use crate::spec::tokens::is_punct;

/// How deep `mod` and `impl` blocks may nest, which bounds the stack.
const MAX_DEPTH: usize = 32;

const EXPECTED: &str = "expected a declaration, such as \
                        `#[transform(dct2, n = 8)] fn dct8(x: &[f32; 8]) -> [f32; 8];`";

/// A text whose declarations have all been checked.
pub(crate) struct CheckedText {
    name: String,
    text: String,
    /// How many leading bytes document the file, which `include!` would refuse.
    preamble: usize,
    found: Vec<FoundDeclaration>,
}

/// A declaration, and where its parts are in the text.
struct FoundDeclaration {
    declaration: Declaration,
    attribute: Range<usize>,
    /// From the visibility to the semicolon.
    signature: Range<usize>,
}

impl CheckedText {
    pub(crate) fn parse(name: String, text: &str) -> Result<Self, BuildError> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let mut source = CheckedText { name, text, preamble: 0, found: Vec::new() };
        source.scan_file().map_err(|error| source.locate(&error))?;
        if source.found.is_empty() {
            return Err(BuildError::new(format!("{}: {EXPECTED}", source.name)));
        }
        Ok(source)
    }

    /// The files that its matrices were read from.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.found.iter().filter_map(|found| found.declaration.file())
    }

    /// The text with every declaration compiled.
    pub(crate) fn expand(&self) -> Result<String, BuildError> {
        let mut code = String::new();
        let mut copied = self.preamble;
        for FoundDeclaration { declaration, attribute, signature } in &self.found {
            let expansion =
                declaration.expand(Architecture::Any).map_err(|error| self.locate(&error))?;
            code += &self.text[copied..attribute.start];
            let indent = start_line(&mut code);
            // The attribute stays as a comment, to say how the function was made.
            let comment = self.text[attribute.clone()].replace(&format!("\n{indent}"), "\n");
            code += &indented(&comment, &format!("{indent}// "));
            code += &indent;
            code += self.text[attribute.end..signature.start].trim();
            start_line(&mut code);
            let attributes = expansion.attributes + STYLE_LINTS;
            code += &indented(&attributes, &indent);
            code += &indent;
            code += &self.text[signature.start..signature.end - 1];
            code.push(' ');
            code += indented(&expansion.body.to_source(), &indent).trim();
            copied = signature.end;
        }
        Ok(code + &self.text[copied..])
    }

    fn scan_file(&mut self) -> syn::Result<()> {
        let stream: TokenStream = self.text.parse().map_err(|error: proc_macro2::LexError| {
            Error::new(
                error.span(),
                "this bracket, quote or comment is unbalanced, or this is not Rust",
            )
        })?;
        let tokens = stream.into_iter().collect_vec();
        let mut rest = &tokens[..];
        while let [hash, _, comment, after @ ..] = rest
            && ["//!", "/*!"]
                .iter()
                .any(|start| self.text[hash.span().byte_range()].starts_with(start))
        {
            self.preamble = comment.span().byte_range().end;
            rest = after;
        }
        self.scan_items(rest, 0)
    }

    fn scan_items(&mut self, mut tokens: &[TokenTree], depth: usize) -> syn::Result<()> {
        while let Some(first) = tokens.first() {
            let (attributes, rest) = split_attributes(tokens);
            let keyword = keyword(rest);
            let is_block = matches!(keyword.as_str(), "fn" | "mod" | "impl");
            let ends =
                |token: &TokenTree| is_punct(token, ';') || (is_block && block(token).is_some());
            // A `#` here opens the next item, so this one has lost its semicolon.
            let length = match rest.iter().position(|token| ends(token) || is_punct(token, '#')) {
                Some(end) => end + usize::from(ends(&rest[end])),
                None => rest.len(),
            };
            let item = &rest[..length];
            tokens = &rest[length..];
            if let Some(index) =
                attributes.chunks(2).position(|pair| transform_arguments(pair).is_some())
            {
                self.declaration(attributes, 2 * index, item)?;
                continue;
            }
            match (keyword.as_str(), item.last().and_then(block)) {
                ("use" | "type" | "const", _)
                    if item.last().is_some_and(|end| is_punct(end, ';')) => {}
                ("mod" | "impl", Some(block)) if depth < MAX_DEPTH => {
                    self.scan_items(&block.stream().into_iter().collect_vec(), depth + 1)?;
                }
                _ => return Err(Error::new(item.first().unwrap_or(first).span(), EXPECTED)),
            }
        }
        Ok(())
    }

    /// Checks the function `item`, whose `#[transform]` starts at `attributes[at]`.
    fn declaration(
        &mut self,
        attributes: &[TokenTree],
        at: usize,
        item: &[TokenTree],
    ) -> syn::Result<()> {
        let (ours, later) = attributes[at..].split_at(2);
        if let Some(second) = later.chunks(2).find(|pair| transform_arguments(pair).is_some()) {
            return Err(Error::new(
                second[0].span(),
                "a function takes one `#[transform]`; remove this one",
            ));
        }
        let arguments = transform_arguments(ours).unwrap_or_default();
        let declaration = Declaration::parse(
            ours[0].span(),
            arguments,
            &[&attributes[..at], later, item].concat(),
            Path::new(""),
        )?;
        self.found.push(FoundDeclaration {
            declaration,
            attribute: byte_range(ours),
            signature: byte_range(item),
        });
        Ok(())
    }

    /// Names the place of an error as compilers do, and shows its line.
    fn locate(&self, error: &Error) -> BuildError {
        const SHOWN: usize = 160;
        let start = error.span().start();
        let place = format!("{}:{}:{}: ", self.name, start.line, start.column + 1);
        let mut excerpt = String::new();
        if let Some(line) =
            self.text.lines().nth(start.line.saturating_sub(1)).filter(|_| start.column < SHOWN)
        {
            let printable = |c: char| if c.is_control() { ' ' } else { c };
            let line: String = line.chars().take(SHOWN).map(printable).collect();
            excerpt = format!("\n    {line}\n    {}^", " ".repeat(start.column));
        }
        BuildError { place, cause: error.to_string(), excerpt }
    }
}

/// What is between the parentheses, if this attribute's path ends in `transform`.
fn transform_arguments(attribute: &[TokenTree]) -> Option<TokenStream> {
    let [_, TokenTree::Group(brackets)] = attribute else { return None };
    let is_ours =
        |token: &TokenTree| matches!(token, TokenTree::Ident(name) if name == "transform");
    match &brackets.stream().into_iter().collect_vec()[..] {
        [.., name, TokenTree::Group(arguments)] if is_ours(name) => Some(arguments.stream()),
        [name] if is_ours(name) => Some(TokenStream::new()),
        _ => None,
    }
}

/// The word that says what kind of item this is.
fn keyword(item: &[TokenTree]) -> String {
    let words = item.iter().take(6).map_while(|token| match token {
        TokenTree::Ident(word) => Some(word.to_string()),
        TokenTree::Punct(_) => None,
        _ => Some(String::new()),
    });
    let words = words.filter(|word| !word.is_empty() && word != "pub").collect_vec();
    words.iter().find(|word| *word == "fn").or(words.first()).cloned().unwrap_or_default()
}

fn block(token: &TokenTree) -> Option<&Group> {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Some(group),
        _ => None,
    }
}

fn byte_range(tokens: &[TokenTree]) -> Range<usize> {
    let range =
        |token: Option<&TokenTree>| token.map_or(Span::call_site(), TokenTree::span).byte_range();
    range(tokens.first()).start..range(tokens.last()).end
}

/// Leaves `code` at the start of an empty line, and returns the indentation of the line it was on.
fn start_line(code: &mut String) -> String {
    let line = &code[code.rfind('\n').map_or(0, |end| end + 1)..];
    let indent = line[..line.len() - line.trim_start().len()].to_owned();
    if indent.len() == line.len() {
        code.truncate(code.len() - indent.len());
    } else {
        code.truncate(code.trim_end().len());
        code.push('\n');
    }
    indent
}
