// The ledger's codes, as a board would read them.

const PHRASES: Record<string, string> = {
  GENERAL: "General model",
  VARIABLE_FEE: "Variable fee",
  MIRRORING_FASB: "Mirroring, in the FASB's form",
  FVOCI: "Fair value through OCI",
  FVPL: "Fair value through profit",
  WARNING: "To be looked at",
  BLOCKING: "It blocks the sign-off",
  wrong_sign: "Amounts with the wrong sign",
  per_cent: "A rate that looks like a percentage",
  rate_jump: "A jump in a rate",
  price_scale: "A price of another scale",
  estimate_dates: "Estimates for other dates",
  name_slip: "A name that looks mistyped",
  far_date: "A date far from the rest",
  missing_feed: "A missing feed",
  stale_data: "Stale market data",
  unclosed_days: "Days without a close",
  pending_events: "Events that wait",
  measurement: "A doubtful measurement",
  no_csm_accretion: "No interest on the CSM",
};

/** "LEVEL_YIELD" is "Level yield". */
export function sentence(name: string): string {
  if (Object.hasOwn(PHRASES, name)) return PHRASES[name];
  const text = name.toLowerCase().replaceAll("_", " ").replaceAll("+", ", ");
  return (text.charAt(0).toUpperCase() + text.slice(1)).replace(/\b(csm|oci|fasb)\b/gi, (word) =>
    word.toUpperCase(),
  );
}
