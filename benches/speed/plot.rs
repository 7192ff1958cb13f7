//! A line plot in SVG. Both axes are linear and start at 0, and all labels are our own plain words.

pub struct Series {
    pub name: &'static str,
    pub points: Vec<(f64, f64)>,
}

const LEFT: f64 = 64.0;
const RIGHT: f64 = 530.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 270.0;
const COLOURS: [&str; 2] = ["#0072b2", "#d55e00"];

/// Round values from 0 to just past the data, laid out between two pixel positions.
struct Axis {
    tick: f64,
    intervals: f64,
    pixels: (f64, f64),
}

impl Axis {
    fn new(values: impl Iterator<Item = f64>, pixels: (f64, f64)) -> Self {
        let greatest = values.fold(0.01, f64::max);
        let unit = 10f64.powf((greatest / 6.0).log10().floor());
        let factor = [1.0, 2.0, 5.0].into_iter().find(|it| it * unit * 6.0 >= greatest);
        let tick = factor.unwrap_or(10.0) * unit;
        Self { tick, intervals: (greatest / tick).ceil(), pixels }
    }

    fn place(&self, value: f64) -> f64 {
        let (from, to) = self.pixels;
        (from + (to - from) * value / (self.tick * self.intervals)).round()
    }

    /// Each with its position and its label.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let decimals = (-self.tick.log10()).ceil() as usize;
        let values = (0..=self.intervals as u32).map(|index| f64::from(index) * self.tick);
        values.map(move |value| (self.place(value), format!("{value:.decimals$}")))
    }
}

pub fn lines(x_label: &str, y_label: &str, series: &[Series; 2]) -> String {
    let points = || series.iter().flat_map(|it| &it.points);
    let across = Axis::new(points().map(|it| it.0), (LEFT, RIGHT));
    let up = Axis::new(points().map(|it| it.1), (BOTTOM, TOP));
    let mut svg = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="640" height="320""#.to_owned(),
        r#"  font-family="sans-serif" font-size="13">"#.to_owned(),
        r#"<rect width="640" height="320" fill="white"/>"#.to_owned(),
        text((LEFT + RIGHT) / 2.0, BOTTOM + 40.0, "middle", x_label),
        r#"<g transform="rotate(-90)">"#.to_owned(),
        text(-(TOP + BOTTOM) / 2.0, 22.0, "middle", y_label),
        "</g>".to_owned(),
    ];
    svg.extend(across.ticks().map(|(x, label)| text(x, BOTTOM + 20.0, "middle", &label)));
    for (y, label) in up.ticks() {
        svg.push(format!(r#"<path d="M{LEFT} {y}H{RIGHT}" stroke="lightgray"/>"#));
        svg.push(text(LEFT - 8.0, y + 4.0, "end", &label));
    }
    for (Series { name, points }, colour) in series.iter().zip(COLOURS) {
        let placed: Vec<_> = points.iter().map(|&(x, y)| (across.place(x), up.place(y))).collect();
        svg.push(curve(name, &placed, colour));
    }
    svg.join("\n") + "\n</svg>\n"
}

/// A line through dots, with its name at its end.
fn curve(name: &str, points: &[(f64, f64)], colour: &str) -> String {
    let path = points.iter().map(|(x, y)| format!("{x},{y}")).collect::<Vec<_>>().join(" ");
    let mut svg = vec![
        format!(r#"<g fill="{colour}">"#),
        format!(r#"<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>"#),
    ];
    svg.extend(points.iter().map(|(x, y)| format!(r#"<circle cx="{x}" cy="{y}" r="3.5"/>"#)));
    svg.extend(points.last().map(|&(x, y)| text(x + 10.0, y + 4.0, "start", name)));
    svg.join("\n") + "\n</g>"
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    format!(r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>"#)
}
