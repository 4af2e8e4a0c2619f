// What the browser keeps between visits. It may refuse to, and the page then goes without.

export function recall(name) {
  try {
    return localStorage.getItem(`planner.${name}`);
  } catch {
    return null;
  }
}

export function remember(name, value) {
  try {
    localStorage.setItem(`planner.${name}`, value);
  } catch {
    // It holds for this visit only.
  }
}
