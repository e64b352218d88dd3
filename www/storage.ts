// The browser's local storage, which a private window or an iframe may refuse.

export function recall(name: string): string | undefined {
  try {
    return localStorage.getItem(`particlescope-${name}`) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Returns whether it was kept. */
export function remember(name: string, value: string): boolean {
  try {
    localStorage.setItem(`particlescope-${name}`, value);
    return true;
  } catch {
    return false;
  }
}
