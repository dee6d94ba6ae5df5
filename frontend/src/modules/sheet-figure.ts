/** A figure of a calculation sheet, with a button for each of its frames. */
import type { Data, Layout, LayoutAxis, Shape } from "plotly.js";
import { colour, escaped } from "../page";
import { axis, baseLayout, CONFIG, lineColour, Plotly } from "../plot";

type Values = (number | string | null)[];
type Part =
  | { type: "curve"; name: string; x: Values; y: Values; style: string; labels: string[] }
  | { type: "band"; name: string; x: Values; low: Values; high: Values }
  | { type: "area"; x: Values; y: Values; colour: string }
  | { type: "rule"; name: string; x: number | string | null; y: number | null; pen: string }
  | { type: "field"; scale: string; x: Values; y: Values; z: Values[]; span: [number, number] | null; low_is_dark: boolean };
type Ruler = { title: string; log: boolean; reverse: boolean; is_date: boolean };
type Chart = { x: Ruler; y: Ruler; parts: Part[]; to_scale: boolean };

const BLUES = ["#f7fbff", "#d6e6f5", "#a5cbe6", "#63a5d3", "#2f74b8"].map((paint, index) => [index / 4, paint]);
const DASHES = ["5px,4px", "1.5px,3px", "9px,3px,2px,3px", "solid"]; // to tell rules of one colour apart
const isColoured = (part: Part): boolean => part.type === "curve" && part.style !== "faint" && part.style !== "ink";
const text = (values: Values): Values => values.map((value) => (typeof value === "string" ? escaped(value) : value));

function traces(part: Part, paint: string, chart: Chart): object[] {
  const name = "name" in part ? escaped(part.name) : "";
  const shared = { name, showlegend: Boolean(name) };
  const silent = { ...shared, mode: "lines", hoverinfo: "skip", line: { width: 0 } };
  const hover = `${name && `${name}<br>`}%{x${chart.x.is_date ? "" : ":.4~g"}}, %{y:.4~g}`;
  switch (part.type) {
    case "area":
      return part.colour === "none" ? [] : [{ ...silent, x: part.x, y: part.y, fill: "toself", fillcolor: part.colour }];
    case "band":
      return [{ ...silent, x: [...part.x, ...part.x.toReversed()], y: [...part.low, ...part.high.toReversed()], fill: "toself", fillcolor: "rgba(29,78,216,0.13)" }];
    case "field": {
      const colorbar = { title: { text: escaped(part.scale), side: "right", font: { size: 11 } }, thickness: 10, outlinewidth: 0 };
      return [{ type: "contour", x: part.x, y: part.y, z: part.z, ...(part.span && { zmin: part.span[0], zmax: part.span[1] }), ncontours: 14, colorscale: BLUES, reversescale: part.low_is_dark, colorbar, connectgaps: false, contours: { showlines: false }, hovertemplate: `%{z:.4~g}<extra></extra>` }];
    }
    case "rule":
      return [];
    case "curve": {
      const [x, y] = [text(part.x), text(part.y)];
      if (part.style === "bars") return [{ ...shared, type: "bar", x, y, marker: { color: paint }, hovertemplate: "%{x}: %{y:.4~g}<extra></extra>" }];
      const line = { faint: { color: "#8b93a1", width: 0.7 }, ink: { color: colour("ink"), width: 2.2 } }[part.style] ?? { color: paint, width: 1.7, dash: part.style === "dashed" ? "dash" : "solid" };
      const mode = { points: "markers", both: "lines+markers" }[part.style] ?? "lines";
      const labels = part.labels.length ? "%{text}<br>" : "";
      return [{ ...shared, x, y, mode, line, marker: { color: line.color, size: x.length > 150 ? 3.5 : 6 }, text: part.labels.map(escaped), hovertemplate: `${labels}${hover}<extra></extra>` }];
    }
  }
}

function ruler({ title, log, reverse, is_date }: Ruler, values: unknown[]): Partial<LayoutAxis> {
  const type = log ? "log" : is_date ? "date" : values.some((value) => typeof value === "string") ? "category" : "linear";
  const isTiny = values.some((value) => typeof value === "number" && value !== 0) && values.every((value) => Math.abs(Number(value)) < 1e-4) || (log && values.some((value) => Number(value) > 0 && Number(value) < 1e-4));
  // Plotly would label every digit of a decade, and the upper ones collide.
  const positive = log ? values.map(Number).filter((value) => value > 0) : [];
  const decades = Math.log10(positive.reduce((a, b) => Math.max(a, b), 0) / positive.reduce((a, b) => Math.min(a, b), Infinity));
  const dtick = decades > 0.6 && decades <= 2 ? "D2" : decades > 2 && decades <= 5 ? 1 : undefined;
  return { ...axis(escaped(title)), type, dtick, autorange: reverse ? "reversed" : true, showline: true, constrain: "domain", minorloglabels: "complete", ...(isTiny && { exponentformat: "power", minexponent: 4 }) } as Partial<LayoutAxis>;
}

function figure(chart: Chart): [Data[], Partial<Layout>] {
  const coloured = chart.parts.filter(isColoured);
  const data = chart.parts.flatMap((part) => traces(part, lineColour(Math.max(coloured.indexOf(part), 0), coloured.length), chart));
  const shapes: Partial<Shape>[] = [];
  for (const part of chart.parts.filter((each) => each.type === "rule")) {
    const place = part.y === null ? { yref: "paper", y0: 0, y1: 1, x0: part.x, x1: part.x } : { xref: "paper", x0: 0, x1: 1, y0: part.y, y1: part.y };
    const paint = colour(part.pen === "dashed" ? "muted" : part.pen);
    const line = { color: paint, width: 1.2, dash: DASHES[shapes.filter((each) => each.line?.color === paint).length % DASHES.length] };
    shapes.push({ type: "line", ...place, line, name: escaped(part.name), showlegend: Boolean(part.name) } as Partial<Shape>);
  }
  const along = (side: "x" | "y"): unknown[] => chart.parts.flatMap((part) => (part.type === "curve" || part.type === "field" ? part[side] : []));
  const yaxis = { ...ruler(chart.y, along("y")), ...(chart.to_scale && { scaleanchor: "x" as const }) };
  return [data as Data[], { ...baseLayout(), showlegend: true, bargap: 0.45, xaxis: ruler(chart.x, along("x")), yaxis, shapes }];
}

export function mount(card: HTMLElement): void {
  const frames = JSON.parse(card.querySelector("script")!.textContent!) as Chart[];
  const plot = card.querySelector<HTMLElement>(".plot")!;
  const buttons = [...card.querySelectorAll(".tabs button")];
  const show = (index: number): void => {
    buttons.forEach((button, at) => (button.ariaPressed = String(at === index)));
    void Plotly.react(plot, ...figure(frames[index]!), { ...CONFIG, doubleClick: "reset" });
  };
  buttons.forEach((button, index) => button.addEventListener("click", () => show(index)));
  show(frames.length - 1);
}
