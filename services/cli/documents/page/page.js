// Lays out the sections of the report, and again whenever the reader changes the units.
/* global UNITS, card, data, day, drawAnalysis, drawGroups, drawHoldings, drawMethods, drawNotes,
   drawPortfolios, drawStatements, drawSummary, drawTies, drawTrialBalance, hint, inWords, make,
   section, sentence, verdict, view */

const basis = data.report.basis;

function drawChecks() {
  const findings = (data.checks.findings || []).slice(0, 200).flatMap((finding) => {
    const { check, severity, subject, date, event, message, acknowledged_by: by, reason } = finding;
    const state = by ? `Acknowledged by ${by}: ${reason}` : sentence(severity);
    return [
      make("dt", {}, make("b", {}, sentence(check)), make("br"), day(date)),
      make(
        "dd",
        {},
        `${subject}${event ? `, event ${event.id}` : ""}: ${inWords(message)}.`,
        hint(state),
      ),
    ];
  });
  section("checks", card(verdict(), make("dl", {}, ...findings)));
}

function drawBasis() {
  const facts = [
    ["Book", basis.book],
    ["Commit", `${basis.commit}, made on ${day(basis.time)} at ${basis.time.slice(11, 16)} UTC`],
    ["Hash", make("code", { id: "hash" }, basis.hash)],
    ["To check it", make("code", {}, `accrete verify --store DIR --head ${basis.hash}`)],
    ...[
      ...new Set([
        ...(data.disclosures.notes || []),
        ...(data.underIfrs18 ? data.ifrs18.notes : []),
      ]),
    ]
      .slice(0, 100)
      .map((note) => ["Note", inWords(note)]),
  ];
  section(
    "basis",
    card(
      "Every figure comes from this one commit",
      make(
        "dl",
        {},
        ...facts.flatMap(([label, value]) => [make("dt", {}, label), make("dd", {}, value)]),
      ),
    ),
  );
}

function draw() {
  const units = basis.currency + UNITS[view.units].suffix;
  const rounded = view.units === "exact" ? "" : ", each rounded by itself";
  document.getElementById("period").textContent =
    `${data.from ? `${day(data.from)} to` : "The period to"} ${day(data.asOf)} \u00b7 ` +
    `amounts in ${units}${rounded} \u00b7 commit ${basis.commit}, ${basis.hash.slice(0, 12)}`;
  document.documentElement.style.setProperty("--units", `"In ${units}"`);
  for (const content of document.querySelectorAll(".content")) content.replaceChildren();
  drawSummary();
  drawStatements();
  drawPortfolios();
  drawAnalysis();
  drawGroups();
  drawHoldings();
  drawMethods();
  drawNotes();
  drawTies();
  drawTrialBalance();
  drawChecks();
  drawBasis();
}

document.title = `${basis.book}: close at ${day(data.asOf)}`;
document.getElementById("book").append(basis.book, data.selection ? `, ${data.selection}` : "");
for (const part of document.querySelectorAll("section"))
  part.append(make("div", { className: "content" }));
const chooser = document.getElementById("units");
chooser.append(
  ...Object.entries(UNITS).map(([value, { label }]) => make("option", { value }, label)),
);
chooser.value = view.units;
chooser.addEventListener("change", () => {
  view.units = chooser.value;
  draw();
});
draw();
