//! Draws a history as one page, with no scripts and nothing to fetch.

use super::labels::{Labels, Row};
use super::text::{accusation, count_operations, listed};
use crate::history::NEVER;
use crate::{History, Operation, OperationId, Verdict};
use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

/// More than this is slow to lay out and no use to read.
const MOST_DRAWN: usize = 2000;

/// Widths, in characters: between two events, around a label, and the most a label may claim.
const EVENT_GAP: usize = 1;
const LABEL_MARGIN: usize = 3;
const WIDEST_LABEL: usize = 36;

/// Makes text safe inside an element or a quoted attribute.
fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(text.to_owned(), |text, &(c, entity)| text.replace(c, entity))
}

fn label_width(text: &str) -> usize {
    text.chars().count().min(WIDEST_LABEL) + LABEL_MARGIN
}

struct Page<'a, I, O, L> {
    history: &'a History<I, O>,
    labels: &'a L,
    out: BufWriter<&'a mut dyn Write>,
}

pub(crate) fn write<I, O>(
    verdict: &Verdict,
    history: &History<I, O>,
    labels: &impl Labels<I, O>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut page = Page { history, labels, out: BufWriter::new(out) };
    let (total, at_fault) = (history.operations().len(), listed(verdict.at_fault()));
    let tone = match verdict {
        Verdict::Linearizable => "good",
        Verdict::NotLinearizable(_) => "bad",
        Verdict::Unknown(_) => "unsure",
    };
    write!(
        page.out,
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>History: {verdict}</title>\n<style>\n{}</style>\n\
         <h1 class=\"{tone}\">{verdict} <small>{}</small></h1>\n",
        include_str!("timeline.css"),
        count_operations(total),
    )?;
    if !at_fault.is_empty() {
        writeln!(page.out, "<h2>At fault</h2>\n<p>{}</p>", accusation(verdict.at_fault().len()))?;
        page.timeline(at_fault, at_fault, "fault")?;
        page.table(at_fault)?;
    }

    let drawn = nearest(history, at_fault);
    let scope = match (drawn.len(), at_fault) {
        (count, _) if count == total => "The whole history".into(),
        (count, []) => format!("The first {count} operations"),
        (count, _) => format!("The {count} operations nearest the fault"),
    };
    writeln!(
        page.out,
        "<h2>{scope}</h2>\n<p>Time runs to the right, in order but not to scale. Point at a bar for its full text.</p>\n\
         <p class=\"legend\"><span class=\"op\">returned</span> <span class=\"op pending\">outcome unknown</span> \
         <span class=\"op failed\">failed</span> <span class=\"op fault\">at fault</span></p>"
    )?;
    page.timeline(&drawn, at_fault, "op")?;
    writeln!(page.out, "</html>")?;
    page.out.flush()
}

/// The operations at fault and those closest to them in time, or else the earliest.
fn nearest<I, O>(history: &History<I, O>, at_fault: &[OperationId]) -> Vec<OperationId> {
    let mut ids: Vec<_> = (0..history.operations().len()).map(OperationId).collect();
    if ids.len() > MOST_DRAWN {
        let distance = |&id: &OperationId| {
            let called = history[id].called();
            let gaps = at_fault.iter().map(|&other| history[other].called().abs_diff(called));
            (!at_fault.contains(&id), gaps.min().unwrap_or(called))
        };
        ids.select_nth_unstable_by_key(MOST_DRAWN, distance);
        ids.truncate(MOST_DRAWN);
    }
    ids.sort_unstable_by_key(|&id| (history[id].called(), id));
    ids
}

/// Each bar's left and right edge, keeping the order of events and leaving room for the labels.
fn place<I, O>(operations: &[&Operation<I, O>], rows: &[Row]) -> Vec<[usize; 2]> {
    let mut events = Vec::new();
    for (bar, op) in operations.iter().enumerate() {
        // Calls sort before returns at the same time, because they count as overlapping.
        events.extend([(op.called(), 0, bar), (op.returned().unwrap_or(NEVER), 1, bar)]);
    }
    events.sort_unstable();
    let mut edges = vec![[0, 0]; operations.len()];
    let mut x = 0;
    for (time, side, bar) in events {
        x += if time == NEVER { 0 } else { EVENT_GAP };
        if side == 1 {
            x = x.max(edges[bar][0] + label_width(&rows[bar].what));
        }
        edges[bar][side] = x;
    }
    for (edges, op) in edges.iter_mut().zip(operations) {
        edges[1] = if op.returned().is_some() { edges[1] } else { x + LABEL_MARGIN };
    }
    edges
}

impl<I, O, L: Labels<I, O>> Page<'_, I, O, L> {
    /// Draws `ids`, which are in the order they began. `prefix` starts the name of each anchor.
    fn timeline(
        &mut self,
        ids: &[OperationId],
        at_fault: &[OperationId],
        prefix: &str,
    ) -> io::Result<()> {
        let operations: Vec<_> = ids.iter().map(|&id| &self.history[id]).collect();
        let rows: Vec<_> = operations.iter().map(|op| Row::new(op, self.labels)).collect();
        let edges = place(&operations, &rows);

        // A process needs another lane if it calls again while an earlier call is pending.
        let mut lanes = BTreeMap::<_, Vec<Vec<usize>>>::new();
        for (bar, op) in operations.iter().enumerate() {
            // Shorter names go first, so that 9 comes before 10.
            let lanes =
                lanes.entry((rows[bar].who.len(), &rows[bar].who, op.process())).or_default();
            match lanes.iter_mut().find(|lane| edges[lane[lane.len() - 1]][1] < edges[bar][0]) {
                Some(lane) => lane.push(bar),
                None => lanes.push(vec![bar]),
            }
        }

        let width = edges.iter().map(|edges| edges[1] + EVENT_GAP).max().unwrap_or(0);
        let name = rows.iter().map(|row| label_width(&row.who)).max().unwrap_or(0);
        writeln!(self.out, "<div class=\"timeline\" style=\"--name:{name}ch\" tabindex=\"0\">")?;
        for lane in lanes.values().flatten() {
            let who = escape(&rows[lane[0]].who);
            writeln!(
                self.out,
                "<div class=\"lane\"><div class=\"who\" title=\"{who}\">{who}</div><div class=\"track\" style=\"width:{width}ch\">"
            )?;
            for &bar in lane {
                let ([left, right], op) = (edges[bar], operations[bar]);
                let classes = [
                    (" fault", at_fault.contains(&ids[bar])),
                    (" pending", op.returned().is_none()),
                    (" failed", op.is_failed()),
                ];
                let classes: String =
                    classes.iter().filter(|class| class.1).map(|class| class.0).collect();
                let (what, when) = (escape(&rows[bar].what), &rows[bar].when);
                writeln!(
                    self.out,
                    "<div id=\"{prefix}{}\" class=\"op{classes}\" style=\"left:{left}ch;width:{}ch\" title=\"{what}&#10;{when}\"><span>{what}</span></div>",
                    ids[bar].index(),
                    right - left,
                )?;
            }
            writeln!(self.out, "</div></div>")?;
        }
        writeln!(self.out, "</div>")
    }

    fn table(&mut self, ids: &[OperationId]) -> io::Result<()> {
        writeln!(self.out, "<table>")?;
        for &id in ids {
            let Row { when, who, what } = Row::new(&self.history[id], self.labels);
            let (index, who, what) = (id.index(), escape(&who), escape(&what));
            writeln!(self.out, "<tr><td><a href=\"#op{index}\">{when}</a><td>{who}<td>{what}")?;
        }
        writeln!(self.out, "</table>")
    }
}
