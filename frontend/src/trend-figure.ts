/** Turns the server's trend into a Plotly figure: one panel for each unit, over its amber and red bands. */
import type { Annotations, Data, Layout, LayoutAxis, Shape } from "plotly.js";
import { colour, escaped } from "./page";
import { axis, baseLayout, lineColour } from "./plot";

interface Band {
  start: number | null;
  end: number | null;
  side: "above" | "below";
  amber: number | null;
  red: number | null;
  is_change?: boolean;
}

interface Marks {
  name: string;
  times: number[];
  values: number[];
}

/** A prediction or a forecast, with its interval if it has one. */
interface Curve {
  name: string;
  times: number[];
  values: (number | null)[];
  low?: (number | null)[];
  high?: (number | null)[];
}

export interface Series {
  title: string;
  label: string;
  unit: string;
  /** Settlement is drawn the way that it moves. */
  downwards?: boolean;
  readings_url: string;
  times: number[];
  values: (number | null)[];
  bands: Band[];
  curves?: Curve[];
  alerts: { time: number; value: number; level: string; text: string; url: string }[];
  flagged: Marks[];
  unusable: Marks[];
  exclusions: [number, number][];
}

export interface Trend {
  start: number;
  end: number;
  zone: string;
  /** From when each offset from UTC holds, with its name. */
  offsets: [number, number, string][];
  series: Series[];
  stages?: { name: string; start: number }[];
}

const MOST_PANELS = 5;
const DASHES = ["6px,4px", "2px,3px", "10px,3px,2px,3px", "14px,5px"];
const DAY = 86_400_000;
const DATE_TICKS: LayoutAxis["tickformatstops"] = [
  { dtickrange: [null, 59_999], value: "%H:%M:%S\n%-d %b %Y" },
  { dtickrange: [60_000, DAY - 1], value: "%H:%M\n%-d %b %Y" },
  { dtickrange: [DAY, 27 * DAY], value: "%-d %b\n%Y" },
];

const offsetAt = (trend: Trend, time: number) => trend.offsets.findLast(([from]) => from <= time) ?? trend.offsets[0]!;

/** Plotly knows no zones, so it is given the site's wall-clock time. */
export const wallClock = (trend: Trend, time: number): string => new Date(time + offsetAt(trend, time)[1]).toISOString().slice(0, -1);

export function fromWallClock(trend: Trend, text: string): number {
  const [day, clock = "00:00"] = text.split(/[ T]/);
  const wall = Date.parse(`${day}T${clock.length < 3 ? `${clock}:00` : clock}Z`);
  return wall - offsetAt(trend, wall)[1];
}

/** Takes in the nearest limit on each side, and the red one and the curves as far as that does not flatten the trend. */
function valueRange(group: Series[]): [number, number] {
  const values = group.flatMap((series) => series.values.filter((value) => value !== null));
  const bands = group.flatMap((series) => series.bands);
  const wanted = [...values, ...bands.map((band) => (band.amber ?? band.red)!)];
  const curves = group.flatMap((series) => series.curves ?? []);
  const predicted = curves.flatMap((curve) => curve.values).filter((value) => value !== null);
  if (values.length < 2) wanted.push(...predicted);
  if (!wanted.length) return [0, 1];
  let low = wanted.reduce((a, b) => Math.min(a, b));
  let high = wanted.reduce((a, b) => Math.max(a, b));
  const reach = values.length > 1 ? 1.5 * (high - low) : Infinity;
  for (const { red } of bands) {
    if (red !== null && red < high + reach && red > low - reach) [low, high] = [Math.min(low, red), Math.max(high, red)];
  }
  const [floor, ceiling] = [low - (high - low) / 2, high + (high - low) / 2];
  for (const value of predicted) [low, high] = [Math.min(low, Math.max(value, floor)), Math.max(high, Math.min(value, ceiling))];
  const margin = 0.1 * (high - low) || 0.05 * Math.abs(high) || 1;
  return [low - margin, high + margin];
}

function limitShapes(trend: Trend, group: Series[], y: string, [low, high]: [number, number]) {
  const shapes: Partial<Shape>[] = [];
  const notes = new Map<string, Partial<Annotations>>();
  const distinct = new Map(group.flatMap((series) => series.bands.map((band) => [JSON.stringify(band), band] as const)));
  // Shading would mislead where it holds for only some of the lines.
  const isShared = new Set(group.map((series) => JSON.stringify(series.bands))).size === 1;
  for (const [key, band] of distinct) {
    const span = { xref: "x", yref: y, x0: wallClock(trend, band.start ?? trend.start), x1: wallClock(trend, band.end ?? trend.end), layer: "below" };
    const far = band.side === "above" ? high : low;
    const owners = group.filter((series) => series.bands.some((each) => JSON.stringify(each) === key));
    for (const [level, from, to] of [["amber", band.amber, band.red ?? far], ["red", band.red, far]] as const) {
      if (from === null || from < low || from > high) continue;
      const paint = colour(level);
      if (isShared) shapes.push({ ...span, type: "rect", y0: from, y1: to, fillcolor: paint, opacity: 0.09, line: { width: 0 } } as Partial<Shape>);
      shapes.push({ ...span, type: "line", y0: from, y1: from, line: { color: paint, width: 1.2, dash: "dash" } } as Partial<Shape>);
      if (band.end !== null && band.end < trend.end) continue;
      const whose = isShared ? "" : ` (${owners.length > 1 ? `${owners.length} channels` : escaped(owners[0]!.title)})`;
      const text = `${level === "red" ? "Red" : "Amber"} ${+from.toPrecision(5)}${band.is_change ? ", by its change" : ""}${whose}`;
      const crowded = [...notes.values()].filter((note) => Math.abs(Number(note.y) - from) < 0.07 * (high - low)).length;
      const begins = band.start === null ? 0 : Math.min((band.start - trend.start) / (trend.end - trend.start), 0.85);
      notes.set(text, { text, xref: "paper", x: Math.min(begins + 0.005 + 0.25 * crowded, 0.86), xanchor: "left", yref: y, y: from, yanchor: (band.side === "above") !== Boolean(group[0]!.downwards) ? "bottom" : "top", showarrow: false, bgcolor: "#ffffff99", borderpad: 0, font: { size: 10, color: colour(`${level}-ink`) } } as Partial<Annotations>);
    }
  }
  for (const [start, end] of group.flatMap((series) => series.exclusions)) {
    shapes.push({ type: "rect", xref: "x", yref: y, x0: wallClock(trend, start), x1: wallClock(trend, end), y0: low, y1: high, fillcolor: colour("muted"), opacity: 0.12, line: { width: 1, color: colour("muted") }, layer: "below" } as Partial<Shape>);
  }
  return { shapes, notes: [...notes.values()] };
}

function traces(trend: Trend, series: Series, yaxis: string, paint: string, floor: number): Data[] {
  const unit = escaped(series.unit);
  const at = (times: number[]) => ({
    type: "scatter",
    yaxis,
    x: times.map((time) => wallClock(trend, time)),
    customdata: times.map((time) => [`${series.readings_url}&at=${time}`, offsetAt(trend, time)[2]]),
  });
  const hover = (what: string): string => `${what}<br>%{x|%-d %b %Y, %H:%M} %{customdata[1]}<extra></extra>`;
  const reading = `${escaped(series.title)}: <b>%{y:.6~r} ${unit}</b>`;
  const dots = { mode: "markers", showlegend: false };
  // A reading between two gaps has no line, so it needs a dot.
  const isAlone = (index: number): boolean => (series.values[index - 1] ?? null) === null && (series.values[index + 1] ?? null) === null;
  const size = series.values.length <= 80 ? 5 : series.values.map((_, index) => (isAlone(index) ? 5 : 0));
  const hasDots = !Array.isArray(size) || size.includes(5);
  return [
    { ...at(series.times), y: series.values, name: escaped(series.title), mode: hasDots ? "lines+markers" : "lines", line: { color: paint, width: 1.6 }, marker: { size, opacity: 1, line: { width: 0 } }, hovertemplate: hover(reading) },
    ...series.flagged.map((marks) => ({ ...at(marks.times), ...dots, y: marks.values, marker: { symbol: "circle-open", size: 10, color: colour("muted") }, hovertemplate: hover(`${reading} (${marks.name})`) })),
    // An impossible value would flatten the trend, so it is marked along the foot.
    ...series.unusable.map((marks) => ({ ...at(marks.times), ...dots, y: marks.times.map(() => floor), text: marks.values.map(String), marker: { symbol: "x-thin", size: 7, line: { width: 1.5, color: colour(marks.name === "impossible" ? "unknown" : "muted") } }, hovertemplate: hover(`${escaped(series.title)}: %{text} ${unit} (${marks.name})`) })),
    {
      ...at(series.alerts.map((alert) => alert.time)),
      ...dots,
      name: "Alerts",
      y: series.alerts.map((alert) => alert.value),
      text: series.alerts.map((alert) => escaped(alert.text)),
      customdata: series.alerts.map((alert) => [`${series.readings_url}&at=${alert.time}`, offsetAt(trend, alert.time)[2], alert.url]),
      marker: { size: 11, symbol: series.alerts.map((alert) => (alert.level === "red" ? "octagon" : "triangle-up")), color: series.alerts.map((alert) => colour(alert.level)), line: { color: "#fff", width: 1.5 } },
      hovertemplate: hover("%{text}"),
    },
  ] as Data[];
}

const faint = (paint: string): string => (paint.startsWith("#") ? `${paint}24` : paint.replace("hsl(", "hsla(").replace(")", ", 0.14)"));

function curveTraces(trend: Trend, series: Series, yaxis: string, paint: string): Data[] {
  const unit = escaped(series.unit);
  return (series.curves ?? []).flatMap((curve, index) => {
    const name = escaped(trend.series.length > 1 ? `${series.title}: ${curve.name}` : curve.name);
    const shared = { type: "scatter", mode: "lines", yaxis, x: curve.times.map((time) => wallClock(trend, time)), legendgroup: `${series.title} ${index}` };
    const edge = { ...shared, line: { width: 0 }, showlegend: false, hoverinfo: "skip" };
    const { low, high } = curve;
    const within = (at: number): string => (low?.[at] != null && high?.[at] != null ? ` (${+low[at].toPrecision(4)} to ${+high[at].toPrecision(4)})` : "");
    const line = {
      ...shared,
      name,
      y: curve.values,
      line: { color: paint, width: 1.6, dash: DASHES[index % DASHES.length] },
      customdata: curve.times.map((time, at) => ["", offsetAt(trend, time)[2], "", within(at)]),
      hovertemplate: `${name}: <b>%{y:.4~r} ${unit}</b>%{customdata[3]}<br>%{x|%-d %b %Y, %H:%M} %{customdata[1]}<extra></extra>`,
    };
    return low && high ? [{ ...edge, y: low }, { ...edge, y: high, fill: "tonexty", fillcolor: faint(paint) }, line] : [line];
  }) as Data[];
}

/** Lines with different limits get panels of their own, while those are few: else one seems to cross another's. */
function panelsOf(all: Series[]): Series[][] {
  const by = (key: (series: Series) => string) => [...new Set(all.map(key))].map((each) => all.filter((series) => key(series) === each));
  const byLimits = by((series) => JSON.stringify([series.unit, series.downwards, series.bands]));
  return byLimits.length <= MOST_PANELS ? byLimits : by((series) => `${series.unit} ${series.downwards}`);
}

const plotWidth = (): number => Math.min(innerWidth, 980, ...[...document.querySelectorAll(".plot")].map((plot) => plot.clientWidth || Infinity)) - 80;

/** "T4 temperature at" is said once, or a string's legend would take half of a narrow chart. */
function shortenLegend(trend: Trend, data: Data[], layout: Partial<Layout>): void {
  const opening = escaped(trend.series[0]?.title.match(/^.* at /)?.[0] ?? "");
  const named = (data as { name?: string; showlegend?: boolean }[]).filter((each) => each.showlegend !== false);
  if (!opening || named.length < 3 || plotWidth() > 500 || !named.every((each) => each.name?.startsWith(opening))) return;
  for (const each of named) each.name = each.name!.slice(opening.length);
  layout.legend = { ...layout.legend, title: { text: opening, side: "top", font: { size: 11 } } };
}

/** A dotted line where each stage began, named above the plot. A name is left to the hover where it would run into the next. */
function markStages(trend: Trend, layout: Partial<Layout>): void {
  const stages = trend.stages ?? [];
  const width = plotWidth();
  if (stages.length) {
    layout.margin = { ...layout.margin, t: 20 };
    // Against the chart's own top, so that it stays clear of the names whatever the height.
    layout.legend = { ...layout.legend, yref: "container", y: 1, yanchor: "top" };
  }
  stages.forEach(({ name, start }, index) => {
    const x = wallClock(trend, start);
    const room = ((stages[index + 1]?.start ?? trend.end) - start) / (trend.end - trend.start);
    const letters = Math.floor((room * width) / 7);
    const text = name.length <= letters ? name : letters > 5 ? `${name.slice(0, letters - 1).trimEnd()}…` : "▸";
    layout.shapes!.push({ type: "line", xref: "x", yref: "paper", x0: x, x1: x, y0: 0, y1: 1, line: { color: colour("muted"), width: 1, dash: "dot" }, opacity: 0.6, layer: "below" });
    layout.annotations!.push({ x, xref: "x", xanchor: "left", y: 1, yref: "paper", yanchor: "bottom", text: escaped(text), hovertext: escaped(name), showarrow: false, font: { size: 10, color: colour("muted") } });
  });
}

export function figure(trend: Trend): { data: Data[]; layout: Partial<Layout>; panels: number } {
  const panels = panelsOf(trend.series);
  const layout: Partial<Layout> & Record<string, unknown> = { ...baseLayout(), shapes: [], annotations: [], showlegend: trend.series.length > 1 || trend.series.some((series) => series.curves?.length) };
  layout.legend = { ...layout.legend, tracegroupgap: 0 };
  const data: Data[] = [];
  panels.forEach((group, index) => {
    const { unit } = group[0]!;
    const suffix = index ? String(index + 1) : "";
    const range = valueRange(group);
    const labels = new Set(group.map((series) => series.label));
    const what = group.length === 1 && panels.length > 1 ? group[0]!.title : labels.size === 1 ? [...labels][0]! : "";
    const title = what && what.length < 32 ? `${what}${unit && ` (${unit})`}` : unit;
    const top = 1 - index / panels.length;
    layout[`yaxis${suffix}`] = { ...axis(escaped(title)), range: group[0]!.downwards ? range.toReversed() : range, fixedrange: true, domain: [Math.max(top - 1 / panels.length + (index < panels.length - 1 ? 0.04 : 0), 0), top] };
    const { shapes, notes } = limitShapes(trend, group, `y${suffix}`, range);
    layout.shapes!.push(...shapes);
    layout.annotations!.push(...notes);
    for (const series of group) {
      const paint = lineColour(trend.series.indexOf(series), trend.series.length);
      data.push(...traces(trend, series, `y${suffix}`, paint, range[0] + 0.03 * (range[1] - range[0])), ...curveTraces(trend, series, `y${suffix}`, paint));
    }
  });
  markStages(trend, layout);
  shortenLegend(trend, data, layout);
  layout.xaxis = { ...axis(), type: "date", tickformatstops: DATE_TICKS, range: [wallClock(trend, trend.start), wallClock(trend, trend.end)], anchor: (panels.length > 1 ? `y${panels.length}` : "y") as "y", showline: true };
  return { data, layout, panels: panels.length };
}
