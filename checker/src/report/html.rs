//! Draws a history as one page, with no scripts and nothing to fetch.

use super::explanation::Explanation;
use super::labels::{Labels, Row};
use super::layout::{EVENT_GAP, label_width, lanes, nearest, place};
use super::text::{accusation, count_operations, listed};
use crate::history::{History, OperationId};
use crate::verdict::Verdict;
use hashbrown::HashMap;
use std::io::{self, BufWriter, Write};

/// In per cent. The style sheet has a rule for each.
const ZOOMS: [u32; 5] = [10, 25, 50, 100, 200];

/// Makes text safe inside an element or a quoted attribute.
fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(text.to_owned(), |text, &(c, entity)| text.replace(c, entity))
}

/// A call's place in the longest order, counted from 1, and the state after it.
#[derive(Clone, Copy)]
struct Step<'a> {
    number: usize,
    state: Option<&'a str>,
}

struct Page<'a, I, O, L> {
    history: &'a History<I, O>,
    labels: &'a L,
    at_fault: &'a [OperationId],
    stuck: Option<OperationId>,
    steps: HashMap<OperationId, Step<'a>>,
    out: BufWriter<&'a mut dyn Write>,
}

pub(crate) fn write<I, O>(
    verdict: &Verdict,
    explanation: Option<&Explanation>,
    history: &History<I, O>,
    labels: &impl Labels<I, O>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (at_fault, stuck) = (listed(verdict.at_fault()), explanation.and_then(Explanation::stuck));
    let steps = explanation.into_iter().flat_map(steps).collect();
    let mut page = Page { history, labels, at_fault, stuck, steps, out: BufWriter::new(out) };
    page.head(verdict, explanation)?;

    let drawn = nearest(history, &[at_fault, stuck.as_slice()].concat());
    page.overview(&drawn)?;
    writeln!(page.out, "<div class=\"columns\">")?;
    if let Some(explanation) =
        explanation.filter(|explanation| stuck.is_some() || !explanation.states.is_empty())
    {
        page.order(explanation, &drawn)?;
    }
    if !at_fault.is_empty() {
        writeln!(
            page.out,
            "<section>\n<h2>At fault</h2>\n<p>{}</p>",
            accusation(verdict.at_fault().len())
        )?;
        page.timeline(at_fault, "fault")?;
        writeln!(page.out, "<table>")?;
        for &id in at_fault {
            let cells = page.cells(id, true);
            writeln!(page.out, "<tr>{cells}")?;
        }
        writeln!(page.out, "</table>\n</section>")?;
    }
    writeln!(page.out, "</div>\n</html>")?;
    page.out.flush()
}

fn steps(explanation: &Explanation) -> impl Iterator<Item = (OperationId, Step<'_>)> {
    let without_state = explanation.order().len() - explanation.states.len();
    explanation.order().iter().enumerate().map(move |(index, &id)| {
        let state = index.checked_sub(without_state).map(|index| &*explanation.states[index]);
        (id, Step { number: index + 1, state })
    })
}

impl<I, O, L: Labels<I, O>> Page<'_, I, O, L> {
    /// Where the page opens.
    fn focus(&self) -> Option<OperationId> {
        self.stuck.or(self.at_fault.last().copied())
    }

    fn head(&mut self, verdict: &Verdict, explanation: Option<&Explanation>) -> io::Result<()> {
        let tone = match verdict {
            Verdict::Linearizable => "good",
            Verdict::NotLinearizable(_) => "bad",
            Verdict::Unknown(_) => "unsure",
        };
        write!(
            self.out,
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>History: {verdict}</title>\n<style>\n{}</style>\n\
             <h1 class=\"{tone}\">{verdict} <small>{}</small></h1>\n",
            include_str!("timeline.css"),
            count_operations(self.history.operations().len()),
        )?;
        match explanation {
            Some(explanation) => {
                writeln!(self.out, "<p id=\"why\">{}.</p>", escape(&explanation.to_string()))
            }
            None => Ok(()),
        }
    }

    /// The main timeline, with its controls.
    fn overview(&mut self, drawn: &[OperationId]) -> io::Result<()> {
        let scope = match (drawn.len(), self.at_fault) {
            (count, _) if count == self.history.operations().len() => "The whole history".into(),
            (count, []) => format!("The first {count} operations"),
            (count, _) => format!("The {count} operations nearest the fault"),
        };
        write!(
            self.out,
            "<section id=\"overview\">\n<h2>{scope}</h2>\n<p class=\"controls\"><span role=\"radiogroup\" aria-label=\"Zoom\">Zoom"
        )?;
        for zoom in ZOOMS {
            let checked = if zoom == 100 { " checked" } else { "" };
            write!(
                self.out,
                " <label><input type=\"radio\" name=\"zoom\" id=\"zoom{zoom}\"{checked}>{zoom}%</label>"
            )?;
        }
        write!(self.out, "</span>")?;
        if let Some(id) = self.focus() {
            write!(self.out, " <a id=\"jump\" href=\"#op{}\">Jump to the fault</a>", id.index())?;
        }
        writeln!(
            self.out,
            " <span class=\"legend\"><span class=\"op\">returned</span> <span class=\"op pending\">outcome unknown</span> \
             <span class=\"op failed\">failed</span> <span class=\"op fault\">at fault</span></span></p>"
        )?;
        self.timeline(drawn, "op")?;
        writeln!(
            self.out,
            "<p class=\"note\">Time runs to the right, in order but not to scale. A number is a call's step in the \
             longest order. Point at a bar for its full text and the state after it.</p>\n</section>"
        )
    }

    /// Draws `ids`, which are in the order they began. `prefix` starts the name of each anchor.
    fn timeline(&mut self, ids: &[OperationId], prefix: &str) -> io::Result<()> {
        let operations: Vec<_> = ids.iter().map(|&id| &self.history[id]).collect();
        let rows: Vec<_> = ids.iter().map(|&id| Row::new(self.history, id, self.labels)).collect();
        let widths: Vec<_> = ids
            .iter()
            .zip(&rows)
            .map(|(&id, row)| label_width(&row.what) + self.badge(id).chars().count() + 1)
            .collect();
        let edges = place(&operations, &widths);

        let width = edges.iter().map(|edges| edges[1] + EVENT_GAP).max().unwrap_or(0);
        let name = rows.iter().map(|row| label_width(&row.who)).max().unwrap_or(0);
        writeln!(
            self.out,
            "<div class=\"timeline\" style=\"--name:{name}ch;--span:{width}\" tabindex=\"0\">"
        )?;
        for lane in lanes(&operations, &rows, &edges) {
            let who = escape(&rows[lane[0]].who);
            writeln!(
                self.out,
                "<div class=\"lane\"><div class=\"who\" title=\"{who}\">{who}</div><div class=\"track\">"
            )?;
            for bar in lane {
                self.bar(ids[bar], prefix, &rows[bar], edges[bar])?;
            }
            writeln!(self.out, "</div></div>")?;
        }
        writeln!(self.out, "</div>")
    }

    fn badge(&self, id: OperationId) -> String {
        match self.steps.get(&id) {
            _ if self.stuck == Some(id) => "✗".into(),
            Some(step) => step.number.to_string(),
            None => String::new(),
        }
    }

    fn bar(
        &mut self,
        id: OperationId,
        prefix: &str,
        row: &Row,
        [left, right]: [usize; 2],
    ) -> io::Result<()> {
        let operation = &self.history[id];
        let classes = [
            (" fault", self.at_fault.contains(&id) || self.stuck == Some(id)),
            (" pending", operation.returned().is_none()),
            (" failed", operation.is_failed()),
        ];
        let classes: String = classes.iter().filter(|class| class.1).map(|class| class.0).collect();
        let focus = if prefix == "op" && self.focus() == Some(id) {
            " tabindex=\"-1\" autofocus"
        } else {
            ""
        };
        let state = self.steps.get(&id).and_then(|step| step.state);
        let state =
            state.map_or(String::new(), |state| format!("&#10;state after it: {}", escape(state)));
        let (what, when, badge) = (escape(&row.what), &row.when, self.badge(id));
        writeln!(
            self.out,
            "<div id=\"{prefix}{}\" class=\"op{classes}\"{focus} style=\"--x:{left};--w:{}\" title=\"{what}&#10;{when}{state}\"><span><b>{badge}</b>{what}</span></div>",
            id.index(),
            right - left,
        )
    }

    /// The last steps of the longest order, and the call that cannot follow.
    fn order(&mut self, explanation: &Explanation, drawn: &[OperationId]) -> io::Result<()> {
        let (total, shown) = (explanation.order().len(), explanation.states.len());
        let title = match (self.stuck, explanation.is_partial) {
            (None, _) => "An order that works",
            (Some(_), false) => "The longest order that works",
            (Some(_), true) => "The longest order of the calls at fault alone",
        };
        writeln!(self.out, "<section id=\"order\">\n<h2>{title}</h2>")?;
        if shown < total {
            writeln!(self.out, "<p>The last {shown} of its {total} steps:</p>")?;
        }
        let opens_at_end = if self.stuck.is_some() { " from-end" } else { "" };
        writeln!(
            self.out,
            "<div class=\"steps{opens_at_end}\" tabindex=\"0\"><table>\n<thead><tr><th>step<th>when<th>who<th>call<th>state after it<tbody>"
        )?;
        for (id, step) in steps(explanation).skip(total - shown) {
            let (cells, state) =
                (self.cells(id, drawn.contains(&id)), escape(step.state.unwrap_or_default()));
            writeln!(self.out, "<tr><td>{}{cells}<td class=\"text\">{state}", step.number)?;
        }
        if let Some(id) = self.stuck {
            let cells = self.cells(id, true);
            writeln!(self.out, "<tr id=\"break\" class=\"bad\"><td>✗{cells}<td>breaks here")?;
        }
        writeln!(self.out, "</table></div>\n</section>")
    }

    fn cells(&self, id: OperationId, is_drawn: bool) -> String {
        let Row { when, who, what } = Row::new(self.history, id, self.labels);
        let when =
            if is_drawn { format!("<a href=\"#op{}\">{when}</a>", id.index()) } else { when };
        format!("<td>{when}<td>{}<td class=\"text\">{}", escape(&who), escape(&what))
    }
}
