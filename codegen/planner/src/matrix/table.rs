//! Finds the rows and cells of a matrix in text, as NumPy, MATLAB and spreadsheets write it.
//!
//! Nothing in such a file says what its separator is, or whether its first line is data. Both are
//! inferred, and a file that could be read in two ways is refused. `docs/matrices.md` gives the format.

use super::{LONGEST_SIDE, Matrix, Written, check_shape};
use crate::collecting::Collecting;

/// The most lines of titles and headers.
const MOST_HEADINGS: usize = 64;
/// What programs write where they have no finite number, in lower case and without signs.
const NOT_FINITE: [&str; 8] = ["nan", "inf", "infinity", "∞", "na", "n/a", "null", "none"];

#[derive(Clone, Copy, PartialEq)]
enum Separator {
    Semicolon,
    Tab,
    Spaces,
    Comma,
}

struct TextRow<'a> {
    /// Counted from 1.
    line: usize,
    /// Without their quotes and spaces. The last is not empty.
    cells: Vec<&'a str>,
    /// Whether a separator follows the last cell.
    is_open: bool,
}

impl<'a> TextRow<'a> {
    fn new(line: usize, text: &'a str, separator: Separator) -> Self {
        let is_open = match separator {
            Separator::Semicolon => text.trim_end().ends_with(';'),
            Separator::Tab => text.ends_with('\t'),
            Separator::Spaces => false,
            Separator::Comma => text.trim_end().ends_with(','),
        };
        TextRow { line, cells: cells(text, separator), is_open }
    }

    fn fault(&self, cause: impl AsRef<str>) -> String {
        format!("line {}: {}", self.line, cause.as_ref())
    }

    fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().copied().filter(|cell| !cell.is_empty())
    }

    /// Whether it is a title or a header above rows of `width` numbers, and not a row with a slip.
    fn is_heading(&self, width: usize) -> bool {
        let words = self.filled().filter(|cell| is_word(cell)).count();
        let numbers = self.filled().count() - words;
        let is_prose = words >= 2 && self.filled().next().is_some_and(is_word);
        numbers == 0 || words >= numbers && (words + numbers != width || is_prose)
    }
}

/// Lines end with `\n`.
pub(super) fn parse(text: &str) -> Result<Matrix, String> {
    let is_blank = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"');
    let lines = (1..).zip(text.split('\n')).filter(|(_, line)| !line.is_empty());
    let lines = lines.map(|(number, line)| (number, without_comment(line)));
    let lines = lines.filter(|(_, line)| !line.chars().all(is_blank));
    // One line past the limit is enough to be refused.
    let lines = lines.take(MOST_HEADINGS + LONGEST_SIDE + 1).collect_vec();
    let Some(&(_, last)) = lines.last() else { return Err("it holds no numbers".into()) };
    // The last line is a row if any is, unless it was cut short or is a stray note.
    let is_row = |line: &&str| {
        let cells = cells(line, separator(line));
        cells.len() > 1 && cells.iter().rev().take(2).all(|cell| !is_word(cell))
    };
    let separator = separator(lines.iter().rev().map(|line| line.1).find(is_row).unwrap_or(last));
    let mut rows =
        lines.iter().map(|&(line, text)| TextRow::new(line, text, separator)).collect_vec();

    let width = rows[rows.len() - 1].filled().count();
    let headings = rows.iter().take(MOST_HEADINGS).take_while(|row| row.is_heading(width)).count();
    if headings == rows.len() {
        return Err(rows[headings - 1].fault("it ends here, with no row of numbers"));
    }
    let header = rows.drain(..headings).next_back();
    // A column that has a name and no numbers.
    if let (Some(header), first) = (&header, &rows[0])
        && first.is_open
        && !header.is_open
        && header.cells.len() == first.cells.len() + 1
    {
        return Err(first.fault(empty_entry(first.cells.len())));
    }
    drop_labels(header, &mut rows)?;
    drop_empty_columns(&mut rows, separator);
    check_marks(&rows, separator)?;

    let mut numbers = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let cells = row.cells.iter().take(LONGEST_SIDE + 1);
        let entries = cells.enumerate().map(|(column, cell)| number(column, cell));
        let entries: Vec<Written> = entries.collect::<Result<_, _>>().map_err(|e| row.fault(e))?;
        check_shape(index, row.cells.len(), rows[0].cells.len()).map_err(|e| row.fault(e))?;
        numbers.push(entries);
    }
    Matrix::of_written(&numbers).map_err(|bad| rows[bad.row].fault(bad.cause))
}

fn without_comment(line: &str) -> &str {
    let starts_comment = |&(at, mark): &(usize, &str)| {
        let (before, after) = (&line[..at], &line[at + 1..]);
        let is_first = before.trim_start().is_empty();
        (is_first || before.ends_with([' ', '\t']))
            && match mark {
                "#" => !is_spreadsheet_error(&line[at..]),
                // Not the sign of `50 %`.
                "%" => {
                    is_first
                        || after.trim_start_matches([' ', '%']).starts_with(char::is_alphabetic)
                }
                _ => after.starts_with('/'),
            }
    };
    line.match_indices(['#', '%', '/']).find(starts_comment).map_or(line, |(at, _)| &line[..at])
}

/// Whether the text starts with the like of `#DIV/0!`, `#NAME?` or `#N/A`.
fn is_spreadsheet_error(text: &str) -> bool {
    let Some(text) = text.strip_prefix('#') else { return false };
    let rest = text.trim_start_matches(|c: char| c.is_uppercase() || matches!(c, '/' | '0'));
    let name = &text[..text.len() - rest.len()];
    matches!(name, "N/A" | "NV") || !name.is_empty() && rest.starts_with(['!', '?'])
}

/// A comma separates only if nothing else does, and is otherwise a decimal comma.
fn separator(row: &str) -> Separator {
    let unquoted = row.split('"').step_by(2).collect_vec().join("0");
    let inner = unquoted.trim_matches(|c: char| c.is_whitespace() || c == ';');
    let has_gap = |gap: char| {
        let pieces =
            inner.split(gap).map(str::trim).filter(|piece| !piece.is_empty()).collect_vec();
        pieces.windows(2).any(|pair| !pair[0].ends_with(',') && !pair[1].starts_with(','))
    };
    if inner.contains(';') {
        Separator::Semicolon
    } else if has_gap('\t') {
        Separator::Tab
    } else if has_gap(' ') {
        Separator::Spaces
    } else if unquoted.contains(';') {
        Separator::Semicolon
    } else {
        Separator::Comma
    }
}

fn cells(line: &str, separator: Separator) -> Vec<&str> {
    let separator = if separator == Separator::Tab && !line.contains('\t') {
        Separator::Spaces
    } else {
        separator
    };
    let mut is_quoted = false;
    let separates = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted
            && match separator {
                Separator::Semicolon => c == ';',
                Separator::Tab => c == '\t',
                Separator::Spaces => c == ' ' || c == '\t',
                Separator::Comma => c == ',',
            }
    };
    // MATLAB's source ends a row with a semicolon.
    let cells = line.trim_end().trim_end_matches(';').split(separates).map(|cell| {
        let cell = cell.trim();
        cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).map_or(cell, str::trim)
    });
    let cells = cells.filter(|cell| separator != Separator::Spaces || !cell.is_empty());
    let mut cells = cells.collect_vec();
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    cells
}

/// Whether a cell is plainly text, and not a number with a slip in it.
fn is_word(cell: &str) -> bool {
    let starts_as_number = cell.trim_start_matches(['-', '−', '+', '.', '[', '{', '(']);
    let is_numeric = starts_as_number.starts_with(|c: char| c.is_ascii_digit())
        && cell.chars().filter(|c| c.is_alphabetic()).count() < 2;
    !is_numeric && !is_not_finite(cell)
}

fn is_not_finite(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['-', '−', '+']);
    NOT_FINITE.iter().any(|name| name.eq_ignore_ascii_case(unsigned)) || is_spreadsheet_error(cell)
}

/// Whether the cells are 0, 1, 2 and so on, or 1, 2, 3.
fn counts_up<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    [0, 1]
        .into_iter()
        .any(|first: usize| cells.clone().zip(first..).all(|(cell, n)| cell == n.to_string()))
}

/// Takes out the numbers or names that pandas and R give to columns and rows. A header with an
/// empty corner announces them.
fn drop_labels<'a>(
    mut header: Option<TextRow<'a>>,
    rows: &mut Vec<TextRow<'a>>,
) -> Result<(), String> {
    let first_cell = |row: &TextRow<'a>| row.cells.first().copied().unwrap_or("");
    let has_corner = |header: &TextRow<'a>, row: &TextRow<'a>| {
        first_cell(header).is_empty()
            && !first_cell(row).is_empty()
            && header.cells.len() == row.cells.len()
    };
    if let [first, second, ..] = &rows[..] {
        let is_numbering = counts_up(first.filled());
        let is_decimal = |row: &TextRow| row.filled().all(|cell| cell.contains(['.', ',']));
        if is_numbering && has_corner(first, second) {
            header = Some(rows.remove(0));
        } else if is_numbering
            && first.cells.len() > 2
            && first_cell(first) == "0"
            && rows[1..].iter().all(is_decimal)
        {
            return Err(first.fault(
                "these may be the numbers of the columns; if so, put `#` before them, and if not, write `0.0`",
            ));
        }
    }
    let Some(header) = header.filter(|header| has_corner(header, &rows[0])) else { return Ok(()) };
    let labels = rows.iter().map(first_cell);
    if !counts_up(labels.clone()) && !labels.clone().all(is_word) {
        return Err(header.fault(
            "the first column has no name, so it may label the rows; name it, or remove it",
        ));
    }
    rows.iter_mut().for_each(|row| drop(row.cells.drain(..row.cells.len().min(1))));
    Ok(())
}

/// Those left of a table that starts further right on its sheet, and those of tabs that align.
fn drop_empty_columns(rows: &mut [TextRow], separator: Separator) {
    let mut is_used = vec![false; rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)];
    for row in &*rows {
        is_used.iter_mut().zip(&row.cells).for_each(|(is_used, cell)| *is_used |= !cell.is_empty());
    }
    if separator != Separator::Tab {
        is_used.iter_mut().skip_while(|is_used| !**is_used).for_each(|is_used| *is_used = true);
    }
    for row in rows {
        let mut is_used = is_used.iter();
        row.cells.retain(|_| is_used.next() == Some(&true));
    }
}

/// Refuses commas that could mean two things.
fn check_marks(rows: &[TextRow], separator: Separator) -> Result<(), String> {
    let find = |test: &dyn Fn(&str) -> bool| {
        rows.iter().find_map(|row| Some((row, shown(row.filled().find(|cell| test(cell))?))))
    };
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_padded = |cell: &str| cell.len() > 1 && cell.starts_with('0') && is_digits(cell);
    if separator == Separator::Comma
        && let Some((row, cell)) = find(&is_padded)
    {
        return Err(row.fault(format!(
            "{cell} may be the end of a number with a comma in it; write decimal points, or drop the leading 0"
        )));
    }
    let is_number = |cell: &str| Written::parse(&cell.replace(',', ".")).is_some();
    let Some((row, cell)) = find(&|cell| cell.contains(',') && is_number(cell)) else {
        return Ok(());
    };
    if let Some((other, point)) = find(&|cell| cell.contains('.')) {
        return Err(row.fault(format!(
            "{cell} has a comma, but {point} in line {} has a point; write decimal points, and no other marks",
            other.line
        )));
    }
    let is_fraction = |(whole, rest): (&str, &str)| {
        let whole = whole.trim_start_matches(['-', '−', '–', '+']);
        !(1..=3).contains(&whole.len())
            || whole.starts_with('0')
            || rest.len() != 3
            || !is_digits(rest)
    };
    match find(&|cell| cell.split_once(',').is_some_and(is_fraction)) {
        Some(_) => Ok(()),
        None => Err(row.fault(format!(
            "the comma in {cell} may mark decimals or thousands; write decimal points, and no other marks"
        ))),
    }
}

fn number(column: usize, cell: &str) -> Result<Written, String> {
    Written::parse(&cell.replace(',', ".")).ok_or_else(|| match cell {
        "" => empty_entry(column),
        _ if is_not_finite(cell) => format!("{} is not a finite number", shown(cell)),
        _ => format!("{} is not a number such as `-3`, `0.25`, `1e-3` or `1/3`", shown(cell)),
    })
}

fn empty_entry(column: usize) -> String {
    format!("entry {} is empty; write 0 for a zero", column + 1)
}

/// The start of a cell, fit for a message.
fn shown(cell: &str) -> String {
    const MOST_SHOWN: usize = 32;
    let start: String = cell.chars().take(MOST_SHOWN).collect();
    format!("`{}{}`", start.escape_debug(), if start.len() < cell.len() { "…" } else { "" })
}
