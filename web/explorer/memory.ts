// What Back should bring back beyond the address. It is kept with the browser's history.

export const recall = <Value>(key: string): Value | undefined => history.state?.[key];

export function remember(key: string, value: unknown): void {
  history.replaceState({ ...history.state, [key]: value }, "");
}
