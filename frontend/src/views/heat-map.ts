/** Temperature by depth and time: blue is frozen, grey-brown is not, and a line runs between them. */
import type { Data } from "plotly.js";
import { colour, escaped } from "../page";
import { axis, baseLayout } from "../plot";
import { figure, type Trend, wallClock } from "../trend-figure";
import { type Figure, padded, titled, zoneName } from "./shared";

export interface HeatMap {
  clock: Trend;
  edges: number[];
  depths: number[];
  depth_unit: string;
  unit: string;
  zero: number;
  cells: (number | null)[][];
}

// Neither end is white, so that a gap cannot pass for a temperature.
const FROZEN = ["#142a6b", "#3f74d6", "#c5dcf7"];
const THAWED = ["#e2dcd5", "#a8988a", "#54473e"];

function scale(low: number, high: number, zero: number): [number, string][] {
  const split = Math.min(Math.max((zero - low) / (high - low), 0), 1);
  const spread = (colours: string[], from: number, to: number): [number, string][] => (from < to ? colours.map((each, at) => [at === 2 ? to : from + (at * (to - from)) / 2, each]) : []);
  return [...spread(FROZEN, 0, split), ...spread(THAWED, split, 1)];
}

export function heatMap({ clock, edges, depths, depth_unit, unit, zero, cells }: HeatMap): Figure {
  const [low, high] = padded(cells.flat().filter((value) => value !== null), 0);
  const centres = edges.slice(1).map((edge, at) => Math.round((edge + edges[at]!) / 2));
  // When the clocks go back an hour comes twice, and Plotly needs its columns in order.
  let latest = -Infinity;
  const x = centres.map((time) => new Date((latest = Math.max(latest + 1, Date.parse(`${wallClock(clock, time)}Z`)))).toISOString().slice(0, -1));
  const grid = { x, y: depths, z: cells, connectgaps: false };
  const zones = centres.map((time) => zoneName(clock, time));
  const data = [
    {
      ...grid,
      type: "heatmap",
      zmin: low,
      zmax: high,
      zsmooth: centres.length > 1 ? "best" : false,
      colorscale: scale(low, high, zero),
      colorbar: { title: { text: escaped(unit) }, thickness: 10, outlinewidth: 0, xpad: 4, ypad: 0 },
      hoverongaps: false,
      text: depths.map(() => zones),
      hovertemplate: `<b>%{z:.4~r} ${escaped(unit)}</b> at %{y:.4~r} ${depth_unit}<br>%{x|%-d %b %Y, %H:%M} %{text}<extra></extra>`,
    },
  ] as unknown as Data[];
  if (low < zero && zero < high && centres.length > 1) {
    const contours = { coloring: "none", start: zero, end: zero, size: 1 };
    data.push({ ...grid, type: "contour", autocontour: false, contours, line: { color: colour("ink"), width: 1.6, smoothing: 0 }, showscale: false, hoverinfo: "skip" } as unknown as Data);
  }
  const [top, foot] = padded(depths, 0.03);
  const timed = figure(clock).layout;
  return {
    data,
    layout: {
      ...baseLayout(),
      margin: timed.margin,
      showlegend: false,
      shapes: timed.shapes!.map((stage) => ({ ...stage, layer: "above" })),
      annotations: timed.annotations!.map((name) => ({ ...name, bgcolor: "#ffffffcc" })),
      xaxis: { ...timed.xaxis, showgrid: false },
      yaxis: { ...axis(titled("Depth", depth_unit)), range: [foot, top], showgrid: false, fixedrange: true, ticks: "outside", tickcolor: colour("line"), ...(depths.length <= 16 ? { tickvals: depths, tickformat: ".3~r" } : {}) },
    },
  };
}
