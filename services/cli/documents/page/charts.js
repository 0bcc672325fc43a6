// Charts, as SVG. Amounts come as BigInts.
/* global compact, exact, major, make */
/* exported waterfall, periodChart */

function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const tip = (label, amount) => shape("title", {}, `${label}: ${exact(amount)}`);

/** An empty chart with a round scale that holds zero and `amounts`, and `slots` places across. */
function plot(label, amounts, slots, { width, height, below }) {
  const [left, right, top] = [56, 16, 20];
  const values = amounts.map(major);
  const [least, most] = [Math.min(0, ...values), Math.max(0, ...values)];
  const rough = (most - least || 4) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const low = Math.floor(least / step);
  const high = Math.max(Math.ceil(most / step), low + 1);
  const level = (value) => top + ((high - value / step) / (high - low)) * (height - top - below);
  const svg = shape("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label });
  for (let tick = low; tick <= high; tick++) {
    const y = level(tick * step);
    svg.append(
      shape("line", { x1: left, x2: width, y1: y, y2: y, class: tick === 0 ? "zero" : "grid" }),
      shape("text", { x: left - 8, y: y + 4, "text-anchor": "end" }, compact(tick * step)),
    );
  }
  const slot = (width - left - right) / slots;
  const y = (amount) => level(major(amount));
  const bar = (x, across, from, to, colour, title) =>
    svg.append(
      shape(
        "rect",
        {
          x,
          width: across,
          y: Math.min(y(from), y(to)),
          height: Math.max(1, Math.abs(y(from) - y(to))),
          fill: colour,
        },
        title,
      ),
    );
  const text = (x, at, words, className = "") =>
    svg.append(shape("text", { x, y: at, "text-anchor": "middle", class: className }, words));
  return { svg, slot, x: (i) => left + (i + 0.5) * slot, y, bar, text, base: height - below };
}

function wrapped(text, longest) {
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length > 0 && lines.at(-1).length + word.length < longest) {
      lines.push(`${lines.pop()} ${word}`);
    } else {
      lines.push(word);
    }
  }
  return lines;
}

/** Each step has a `label` and an `amount`, and is a `balance` or a movement. */
function waterfall(label, steps) {
  let running = 0n;
  const spans = steps.map((step) => {
    const from = step.balance ? 0n : running;
    running = from + step.amount;
    return [from, running];
  });
  const chart = plot(label, spans.flat(), steps.length, { width: 1100, height: 250, below: 50 });
  const across = Math.min(chart.slot * 0.6, 110);
  steps.forEach((step, i) => {
    const [from, to] = spans[i];
    const colour = step.balance ? "ink" : step.amount < 0n ? "red" : "green";
    chart.bar(
      chart.x(i) - across / 2,
      across,
      from,
      to,
      `var(--${colour})`,
      tip(step.label, step.amount),
    );
    chart.text(
      chart.x(i),
      Math.min(chart.y(from), chart.y(to)) - 6,
      compact(major(step.amount)),
      "value",
    );
    wrapped(step.label, chart.slot / 6.5).forEach((line, row) =>
      chart.text(chart.x(i), chart.base + 17 + 14 * row, line),
    );
    if (i + 1 === steps.length) return;
    chart.svg.append(
      shape("line", {
        x1: chart.x(i) + across / 2,
        x2: chart.x(i + 1) - across / 2,
        y1: chart.y(to),
        y2: chart.y(to),
        class: "zero",
      }),
    );
  });
  return chart.svg;
}

/** Two series of bars by period, and a line for the `net` of them. */
function periodChart(label, periods, bars, net) {
  const all = [...bars, net];
  const colours = ["var(--blue)", "var(--amber)", "var(--ink)"];
  const chart = plot(
    label,
    all.flatMap((series) => series.amounts),
    periods.length,
    { width: 540, height: 230, below: 26 },
  );
  const across = Math.min(chart.slot * 0.38, 36);
  const every = Math.ceil(periods.length / 8);
  periods.forEach((period, i) => {
    bars.forEach(({ name, amounts }, side) =>
      chart.bar(
        chart.x(i) + (side - 1) * across,
        across,
        0n,
        amounts[i],
        colours[side],
        tip(`${name}, ${period}`, amounts[i]),
      ),
    );
    if ((periods.length - 1 - i) % every === 0) chart.text(chart.x(i) - 2, chart.base + 18, period);
  });
  const points = net.amounts.map((amount, i) => [chart.x(i), chart.y(amount)]);
  chart.svg.append(
    shape("polyline", {
      points: points.join(" "),
      fill: "none",
      stroke: colours[2],
      "stroke-width": 1.5,
    }),
    ...points.map(([cx, cy], i) =>
      shape(
        "circle",
        { cx, cy, r: 3, fill: colours[2] },
        tip(`${net.name}, ${periods[i]}`, net.amounts[i]),
      ),
    ),
  );
  const legend = all.map(({ name }, i) =>
    make("span", {}, make("i", { style: `background:${colours[i]}` }), name),
  );
  return make("div", {}, make("div", { className: "legend" }, ...legend), chart.svg);
}
