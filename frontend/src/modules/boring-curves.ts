/** Grading, oedometer and plate curves. The table beneath is their legend. */
import type { Data, Layout, LayoutAxis } from "plotly.js";
import { colour, escaped } from "../page";
import { axis, baseLayout, CONFIG, lineColour, Plotly } from "../plot";
import { keepFitted } from "./boring-print";

interface Chart {
  kind: "grading" | "oedometer" | "plate";
  x: string;
  y: string;
  curves: { id: number; name: string; x: number[]; y: number[] }[];
  fractions: [name: string, ends: number][];
}

function logAxis(title: string, low: number, high: number): Partial<LayoutAxis> {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const tickvals = Array.from({ length: last - first + 1 }, (_, index) => Number(`1e${first + index}`));
  const minor = { showgrid: true, gridcolor: colour("line-soft"), dtick: "D1" };
  return { ...axis(title), type: "log", range: [first, last], tickvals, ticktext: tickvals.map(String), tickangle: 0, gridcolor: colour("line"), minor } as Partial<LayoutAxis>;
}

function layoutOf(chart: Chart, width: number): Partial<Layout> {
  const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
  const layout: Partial<Layout> = { ...baseLayout(), showlegend: false, dragmode, margin: { l: 44, r: 16, t: 22, b: 36 } };
  if (chart.kind === "plate") return { ...layout, xaxis: { ...axis(chart.x), rangemode: "tozero" }, yaxis: { ...axis(chart.y), autorange: "reversed" } };
  const across = chart.curves.flatMap((curve) => curve.x);
  const [low, high] = [across.reduce((a, b) => Math.min(a, b)), across.reduce((a, b) => Math.max(a, b))];
  if (chart.kind === "oedometer") return { ...layout, xaxis: logAxis(chart.x, low * 0.95, high * 1.05), yaxis: axis(chart.y) };
  const xaxis = logAxis(chart.x, 0.001, Math.max(high, 200));
  const start = Math.min(Math.log10(low), -3) - 0.2;
  xaxis.range = [start, Math.log10(Math.max(high, 300)) + 0.05];
  const edges = [start, ...chart.fractions.map(([, ends]) => Math.log10(ends))];
  return {
    ...layout,
    xaxis,
    yaxis: { ...axis(chart.y), range: [0, 101], dtick: 10 },
    shapes: chart.fractions.map(([, x]) => ({ type: "line", layer: "below", x0: x, x1: x, yref: "paper", y0: 0, y1: 1.05, line: { color: colour("muted"), width: 1, dash: "dot" } })),
    annotations: chart.fractions.map(([name], index) => ({ text: width < 560 && name === "Cobbles" ? "Cob." : name, x: (edges[index]! + edges[index + 1]!) / 2, yref: "paper", y: 1, yanchor: "bottom", showarrow: false })),
  };
}

export function mount(box: HTMLElement): void {
  const chart = JSON.parse(box.querySelector("script")!.textContent) as Chart;
  const plot = box.querySelector<HTMLElement>(".plot")!;
  const count = chart.curves.length;
  const data = chart.curves.map(({ name, x, y }, index): Data => {
    const hovertemplate = `<b>${escaped(name)}</b><br>${escaped(chart.x)} %{x}<br>${escaped(chart.y)} %{y}<extra></extra>`;
    return { type: "scatter", mode: count > 12 ? "lines" : "lines+markers", x, y, hovertemplate, marker: { size: 4 }, line: { width: 1.4, color: lineColour(index, count) } };
  });
  const pickOut = (picked: number | null): void => {
    const opacity = data.map((_, index) => (picked === null || index === picked ? 1 : 0.12));
    void Plotly.restyle(plot, { opacity } as unknown as Data);
  };
  chart.curves.forEach(({ id }, index) => {
    const row = box.querySelector<HTMLElement>(`[data-curve="${id}"]`)!;
    const key = Object.assign(document.createElement("i"), { className: "curve-key" });
    key.style.background = lineColour(index, count);
    row.firstElementChild!.prepend(key);
    row.addEventListener("pointerenter", () => pickOut(index));
  });
  box.querySelector("tbody")!.addEventListener("mouseleave", () => pickOut(null));
  keepFitted(plot, 320, (width, height) => {
    void Plotly.react(plot, data, { ...layoutOf(chart, width), width, height }, { ...CONFIG, responsive: false, doubleClick: "reset" });
  });
}
