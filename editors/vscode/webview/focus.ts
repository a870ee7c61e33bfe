/**
 * VS Code focuses the editor at every stop, where the user's next key would land in the source.
 * During a move that this page asked for, this takes the focus straight back.
 */
export class FocusKeeper {
  private control: Element | null = null;

  constructor() {
    // The user is on the way to click elsewhere.
    document.documentElement.addEventListener('pointerleave', () => this.release());
    window.addEventListener('blur', () => {
      const { control } = this;
      // Chromium ignores a change of focus from within this event.
      if (control instanceof HTMLElement) setTimeout(() => control.focus({ preventScroll: true }));
    });
  }

  keep(): void {
    this.control = document.activeElement;
  }

  release(): void {
    this.control = null;
  }
}
