/** The look that every chart shares. */
import type { Config, Layout, LayoutAxis } from "plotly.js";
import Plotly from "plotly.js-cartesian-dist-min";
import { colour } from "./page";

export { Plotly };

export const CONFIG: Partial<Config> = { displayModeBar: false, responsive: true, doubleClick: false, showTips: false };

// No red, amber, green or violet: those mean a state.
const LINES = ["#1d4ed8", "#0e9bb5", "#1e293b", "#7aa7e8", "#8a6d4b", "#8b93a1"];

/** A few series get distinct colours, and many a ramp from light to dark. */
export function lineColour(index: number, count: number): string {
  if (count <= LINES.length) return LINES[index]!;
  const share = index / (count - 1);
  return `hsl(${Math.round(188 + 44 * share)}, 70%, ${Math.round(62 - 42 * share)}%)`;
}

export function axis(title = ""): Partial<LayoutAxis> {
  return { title: { text: title, standoff: 8, font: { size: 11 } }, gridcolor: colour("line-soft"), linecolor: colour("line"), zeroline: false, automargin: true, exponentformat: "none", ticklabelstandoff: 3 } as Partial<LayoutAxis>;
}

export function baseLayout(): Partial<Layout> {
  return {
    font: { family: "Inter Variable, sans-serif", size: 11, color: colour("muted") },
    margin: { l: 44, r: 10, t: 8, b: 28 },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    hovermode: "closest",
    hoverlabel: { bgcolor: "#fff", bordercolor: colour("line"), font: { color: colour("ink"), family: "Inter Variable, sans-serif", size: 12 } },
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom" },
  };
}
