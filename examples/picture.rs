//! Draws `docs/dashboard.svg` from the real demo, played in tmux: `cargo run --example picture`.

#![allow(clippy::unwrap_used, reason = "it fails by panicking")]

#[path = "../tests/common/tmux.rs"]
mod tmux;

use std::fmt::Write;
use std::process::ExitCode;

const SIZE: (u16, u16) = (124, 40);
const CELL: (u16, u16) = (8, 17);
const PAPER: &str = "#14171c";

fn main() -> ExitCode {
    // With arguments this is lineclear itself, so that the picture is of the present code.
    if std::env::args().len() > 1 {
        return lineclear::main();
    }
    let folder = tempfile::tempdir().unwrap();
    let tmux = tmux::Tmux::new(folder.path());
    let program = std::env::current_exe().unwrap();
    tmux.open("demo", SIZE, &[program.to_str().unwrap(), "demo", "--site", "tarn-valley"]);
    for (keys, then) in [
        (&[][..], "asks for the line"),
        (&["WARN MAX 5 BETWEEN 5m 10ch AND 5m 30ch soft embankment", "Enter"], "Warning 1"),
        (&["UNIT 3 AT Tarn Foot", "Enter"], "y do it"),
        (&["y"], "3 is recorded"),
        (&["p TAKE 1 Tarn Foot FROM Quay", "Enter"], "Your turn"),
        (&["Enter"], "y do it"),
        (&["y"], "< P1 NOT YET VALID"),
        (&["p", "Tab", "Enter"], "P1 IN FORCE"),
        (&["p", "Down", "TAKE 2 Fell Side FROM Summit", "Enter"], "YOU  P2"),
        (&["Enter"], "y do it"),
        (&["y"], "< P2 NOT YET VALID"),
        (&["p", "Down", "Down", "TAKE 3 Fell Side", "Enter"], "< P3 REQUESTED"),
        (&["p "], "SMS from Engineman1"),
        (&["Escape"], "q quit"),
    ] {
        tmux.press("demo", keys);
        tmux.sees("demo", then);
    }
    let mut screen = vt100::Parser::new(SIZE.1, SIZE.0, 0);
    screen.process(
        tmux.run(&["capture-pane", "-p", "-e", "-t", "demo"])
            .trim_end()
            .replace('\n', "\r\n")
            .as_bytes(),
    );
    std::fs::write(
        concat!(env!("CARGO_MANIFEST_DIR"), "/docs/dashboard.svg"),
        svg(screen.screen()),
    )
    .unwrap();
    ExitCode::SUCCESS
}

fn svg(screen: &vt100::Screen) -> String {
    let (width, height) = (SIZE.0 * CELL.0, SIZE.1 * CELL.1);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"DejaVu Sans Mono, Menlo, monospace\" font-size=\"13.3\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"{PAPER}\"/>\n"
    );
    for row in 0..SIZE.1 {
        let cells: Vec<_> = (0..SIZE.0).map(|column| screen.cell(row, column).unwrap()).collect();
        let (mut x, y) = (0, row * CELL.1);
        // Viewers differ on spaces, so each word is placed by itself and the plan stays aligned.
        let is_blank = |cell: &vt100::Cell| cell.contents().trim().is_empty();
        for run in cells.chunk_by(|a, b| look(a) == look(b) && is_blank(a) == is_blank(b)) {
            let (mut colour, bold, inverse) = look(run[0]);
            let length = run.len() as u16 * CELL.0;
            let text: String = run
                .iter()
                .map(|cell| if cell.has_contents() { cell.contents() } else { " " })
                .collect();
            if inverse {
                writeln!(svg, "<rect x=\"{x}\" y=\"{y}\" width=\"{length}\" height=\"{}\" fill=\"{colour}\"/>", CELL.1).unwrap();
                colour = PAPER;
            }
            if !text.trim().is_empty() {
                let (text, weight) =
                    (text.replace('&', "&amp;").replace('<', "&lt;"), if bold { 700 } else { 400 });
                let place = format!("x=\"{x}\" y=\"{}\" textLength=\"{length}\"", y + 13);
                writeln!(
                    svg,
                    "<text {place} fill=\"{colour}\" font-weight=\"{weight}\">{text}</text>"
                )
                .unwrap();
            }
            x += length;
        }
    }
    svg + "</svg>\n"
}

fn look(cell: &vt100::Cell) -> (&'static str, bool, bool) {
    let colour = match cell.fgcolor() {
        vt100::Color::Idx(1) => "#ff6b6b",
        vt100::Color::Idx(2) => "#69db7c",
        vt100::Color::Idx(3) => "#ffd43b",
        vt100::Color::Idx(6) => "#66d9e8",
        _ if cell.dim() => "#868e96",
        _ => "#e9ecef",
    };
    (colour, cell.bold(), cell.inverse())
}
