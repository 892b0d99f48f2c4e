// A list of object scripts that the panel steps through, and that grows on demand.

export interface Examples {
  /** The URI of the file whose model and invariants the scripts use. The active file's by default. */
  model?: string;
  /** SOIL scripts. */
  scripts: readonly string[];
  /** What the examples are of, such as "breaks Station::fits". */
  title?: string;
  /** Gives further scripts, given those so far, or none if there are no more. */
  more?: (known: readonly string[]) => Promise<readonly string[]>;
  /** Told of the script that a step has led to. */
  onStep?: (script: string) => void;
}

export class ExampleList {
  private readonly scripts: string[];
  private more: Examples["more"];
  private index = 0;
  private isSearching = false;
  /** Why the last step forward did not succeed. */
  note: string | undefined;

  constructor(private readonly examples: Examples) {
    this.scripts = [...examples.scripts];
    this.more = examples.more;
  }

  get model(): string | undefined {
    return this.examples.model;
  }

  get script(): string | undefined {
    return this.scripts[this.index];
  }

  get caption(): string {
    const count = `${String(this.scripts.length)}${this.more ? "+" : ""}`;
    const position = this.isSearching ? "Searching…" : `Example ${String(this.index + 1)} of ${count}`;
    return this.examples.title ? `${position} · ${this.examples.title}` : position;
  }

  get buttons(): { previous: boolean; next: boolean } {
    const hasNext = this.index + 1 < this.scripts.length || this.more !== undefined;
    return { previous: !this.isSearching && this.index > 0, next: !this.isSearching && hasNext };
  }

  previous(): void {
    this.note = undefined;
    if (this.buttons.previous) this.step(-1);
  }

  async next(): Promise<void> {
    if (!this.buttons.next) return;
    this.note = undefined;

    if (this.index + 1 >= this.scripts.length) await this.search();
    if (this.index + 1 < this.scripts.length) this.step(1);
  }

  private step(distance: number): void {
    this.index += distance;
    if (this.script !== undefined) this.examples.onStep?.(this.script);
  }

  private async search(): Promise<void> {
    this.isSearching = true;
    try {
      const found = (await this.more?.([...this.scripts])) ?? [];
      this.scripts.push(...found);
      if (found.length === 0) {
        this.more = undefined;
        this.note = "There is no further example.";
      }
    } catch (error) {
      this.note = `No further example was found: ${error instanceof Error ? error.message : String(error)}`;
    } finally {
      this.isSearching = false;
    }
  }
}
