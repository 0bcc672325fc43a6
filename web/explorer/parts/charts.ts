// Charts, by Chart.js. Each stands beside a table of its figures, which a keyboard can reach.
import type { Chart as ChartClass, ChartConfiguration, ChartDataset, ChartOptions } from "chart.js";
import { Amounts, compact, minor, percent } from "../../shared/amounts";
import { make } from "../../shared/elements";
import { go } from "../address";

declare const Chart: typeof ChartClass;

const INK = "#17324d";
const [GREEN, RED, RULE] = ["#2e8067", "#b5483f", "#e6ebf0"];
const COLOURS = ["#2a6f9e", "#c9772b", GREEN, "#7a5c99", RED, "#5b6b7a", "#3fa3b5", "#a39230"];

Object.assign(Chart.defaults, { animation: false, color: "#5b6b7a", maintainAspectRatio: false });
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;

const drawn: ChartClass[] = [];

export function dropCharts(): void {
  for (const chart of drawn.splice(0)) chart.destroy();
}

export interface Series {
  name: string;
  /** As the ledger gives them. An empty one is a gap. */
  values: string[];
  line?: boolean;
  dashed?: boolean;
}

export interface Plot {
  title: string;
  labels: string[];
  series: Series[];
  rates?: boolean;
  stacked?: boolean;
  horizontal?: boolean;
  /** Writes the title above it. */
  titled?: boolean;
  /** Where each label lies on a scale of numbers, if they are not evenly spread. */
  places?: number[];
  href?(label: number, series: number): string | undefined;
}

const exactly = (text: string): string => Amounts.like(text, "exact").exact(minor(text));
/** An axis gives its labels half of the width at most. */
const LONGEST = window.innerWidth < 600 ? 22 : 34;
const shortened = (label: string): string =>
  label.length > LONGEST ? `${label.slice(0, LONGEST - 1)}\u2026` : label;

function optionsOf({
  title,
  titled,
  labels,
  series,
  rates,
  stacked,
  horizontal,
  places,
  href,
}: Plot): ChartOptions<"bar" | "line"> {
  const across = places
    ? {
        type: "linear" as const,
        min: 0,
        max: places.at(-1),
        title: { display: true, text: "Years" },
      }
    : {
        stacked,
        ticks: {
          maxRotation: 0,
          autoSkip: !horizontal,
          autoSkipPadding: 12,
          callback: (i: string | number) => shortened(labels[Number(i)]),
        },
      };
  const up = {
    stacked,
    beginAtZero: !rates,
    grid: {
      drawBorder: false,
      color: ({ tick }: { tick?: { value: number } }) => (tick?.value === 0 ? "#8b98a5" : RULE),
    },
    ticks: {
      maxTicksLimit: 7,
      callback: (value: string | number) => (rates ? percent(value) : compact(Number(value))),
    },
  };
  const along = { ...across, grid: { display: false } };
  return {
    indexAxis: horizontal ? "y" : "x",
    scales: horizontal ? { x: up, y: along } : { x: along, y: up },
    interaction: { mode: "index", axis: horizontal ? "y" : "x", intersect: false },
    plugins: {
      title: {
        display: titled,
        text: title,
        align: "start",
        font: { weight: "normal" },
        padding: { bottom: 6 },
      },
      legend: {
        display: series.length > 1,
        position: "bottom",
        labels: {
          boxWidth: series.some(({ dashed }) => dashed) ? 22 : 10,
          boxHeight: series.every(({ line }) => line) ? 0 : 10,
          sort: (one, other) => Number(one.datasetIndex) - Number(other.datasetIndex),
        },
      },
      tooltip: {
        callbacks: {
          title: ([{ dataIndex }]) => labels[dataIndex],
          label: ({ datasetIndex, dataIndex }) => {
            const { name, values } = series[datasetIndex];
            return values[dataIndex]
              ? `${name}: ${(rates ? percent : exactly)(values[dataIndex])}`
              : "";
          },
        },
      },
    },
    onClick: (click, _, chart) => {
      const [hit] = chart.getElementsAtEventForMode(
        click.native as Event,
        "nearest",
        { intersect: true },
        false,
      );
      const target = hit && href?.(hit.index, hit.datasetIndex);
      if (target) go(target);
    },
  };
}

function framed(
  plot: Plot,
  datasets: ChartDataset<"bar" | "line">[],
  options = optionsOf(plot),
): HTMLElement {
  const canvas = make("canvas", { ariaLabel: `Chart of ${plot.title}` });
  canvas.setAttribute("role", "img");
  const frame = make("div", { className: "chart" }, canvas);
  if (plot.horizontal)
    frame.style.height = `${(plot.titled || plot.series.length > 1 ? 70 : 40) + plot.labels.length * (14 + 8 * plot.series.length)}px`;
  const type = plot.series.every(({ line }) => line) ? "line" : "bar";
  drawn.push(
    new Chart(canvas, {
      type,
      data: { labels: plot.labels, datasets },
      options,
    } as ChartConfiguration),
  );
  return frame;
}

export function chart(plot: Plot): HTMLElement {
  const mixed = plot.series.some(({ line }) => !line);
  const datasets = plot.series.map(
    ({ name, values, line, dashed }, i): ChartDataset<"bar" | "line"> => {
      const colour = line && mixed ? INK : COLOURS[i % COLOURS.length];
      const numbers = values.map((value) => (value === "" ? NaN : Number(value)));
      const data = plot.places?.map((x, at) => ({ x, y: numbers[at] })) ?? numbers;
      const common = { label: name, backgroundColor: colour, borderColor: colour };
      if (!line) return { ...common, type: "bar", data: numbers, order: 1, maxBarThickness: 44 };
      return {
        ...common,
        type: "line",
        data,
        stack: name,
        borderWidth: 2,
        pointRadius: values.length > 30 ? 0 : 2,
        pointHitRadius: 8,
        borderDash: dashed ? [5, 4] : [],
      };
    },
  );
  return framed(plot, datasets);
}

export interface Step {
  label: string;
  amount: string;
  /** It stands on zero. Any other goes on from the one before. */
  balance?: boolean;
  href?: string;
}

/** It lies on its side, where the labels have room. Movements of zero are left out. */
export function waterfall(title: string, all: Step[]): HTMLElement {
  const steps = all.filter(({ amount, balance }) => amount && (balance || Number(amount) !== 0));
  let reached = 0;
  const spans = steps.map(({ amount, balance }) => {
    const from = balance ? 0 : reached;
    return [from, (reached = from + Number(amount))];
  });
  const plot: Plot = {
    title,
    labels: steps.map(({ label }) => label),
    series: [{ name: title, values: steps.map(({ amount }) => amount) }],
    horizontal: true,
    titled: true,
    href: (place) => steps[place].href,
  };
  const backgroundColor = steps.map(({ amount, balance }) =>
    balance ? INK : Number(amount) < 0 ? RED : GREEN,
  );
  // The library's types lack its bars that float.
  return framed(plot, [
    { type: "bar", data: spans as unknown as number[], backgroundColor, minBarLength: 2 },
  ]);
}
