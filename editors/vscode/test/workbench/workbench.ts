// A VS Code workbench in headless Chromium, with the packaged extension and a copy of the test project.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import type { Browser } from "playwright-core";
import { given, launchBrowser } from "../environment";
import { Editor } from "./editor";

export interface Setup {
  /** Files to add to the test project. Those that start with `#!` are made executable. */
  files: Record<string, string>;
  trusted: boolean;
  keybindings?: { key: string; command: string; args: unknown }[];
}

const userSettings = {
  "editor.cursorBlinking": "solid",
  "editor.fontSize": 16,
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "files.autoSave": "off",
  "files.refactoring.autoSave": false,
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.enableExperiments": false,
  // Otherwise an editor that is still opening closes the palette, as it takes the focus.
  "workbench.quickOpen.closeOnFocusLost": false,
  "workbench.startupEditor": "none",
};

/** Returns the way to declare a test in the calling file. Its tests share a workbench until one fails. */
export function workbench(setup: Setup): (name: string, body: (editor: Editor) => Promise<void>) => void {
  let shared: Workbench | undefined;
  after(() => shared?.close());

  async function run(name: string, body: (editor: Editor) => Promise<void>): Promise<void> {
    const current = (shared ??= new Workbench(setup));
    try {
      const editor = await current.readyEditor();
      await body(editor);
      await current.screenshot(name);
    } catch (error) {
      shared = undefined;
      await current.screenshot(`failed ${name}`).finally(() => current.close());
      throw error;
    }
  }

  return (name, body) => {
    test(name, () => run(name, body));
  };
}

class Workbench {
  private readonly home = fs.mkdtempSync(path.join(tmpdir(), "ocl-vscode-"));
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;
  private editor: Editor | undefined;

  constructor(private readonly setup: Setup) {}

  /** An editor that shows the unchanged rental.ocl. */
  async readyEditor(): Promise<Editor> {
    await this.editor?.reset();
    this.editor ??= await this.start();
    await this.editor.isReady();
    return this.editor;
  }

  async screenshot(name: string): Promise<void> {
    const file = path.join(given("SCREENSHOTS"), `${name.replace(/\W+/g, "-")}.png`);
    await this.editor?.page.screenshot({ path: file, animations: "disabled" });
  }

  async close(): Promise<void> {
    await this.browser?.close();
    if (this.server?.pid !== undefined && this.server.exitCode === null) {
      process.kill(-this.server.pid, "SIGTERM");
      await once(this.server, "exit");
    }
    fs.rmSync(this.home, { recursive: true, maxRetries: 10 });
  }

  private async start(): Promise<Editor> {
    const project = path.join(this.home, "rental");
    writeFiles(this.home, project, this.setup);
    this.server = startCodeServer(this.home, this.setup);
    const url = await addressOf(this.server);
    this.browser = await launchBrowser();
    const page = await this.browser.newPage({ viewport: { width: 1100, height: 560 } });
    page.setDefaultTimeout(45_000);
    const file = `vscode-remote://${url.host}${project}/rental.ocl`;
    url.searchParams.set("folder", project);
    url.searchParams.set("payload", JSON.stringify([["openFile", file]]));
    await page.goto(url.href);
    return new Editor(page, project);
  }
}

function writeFiles(home: string, project: string, { files, keybindings = [] }: Setup): void {
  const write = (file: string, text: string) => {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  };
  fs.cpSync("../test-project", project, { recursive: true });
  for (const [name, text] of Object.entries(files)) write(path.join(project, name), text);
  write(path.join(home, "data/User/settings.json"), JSON.stringify(userSettings));
  write(path.join(home, "data/User/keybindings.json"), JSON.stringify(keybindings));
}

function startCodeServer(home: string, { trusted }: Setup): ChildProcess {
  const env = {
    ...process.env,
    EXTENSIONS_GALLERY: "{}",
    XDG_CACHE_HOME: home,
    XDG_CONFIG_HOME: home,
    XDG_DATA_HOME: home,
  };
  const command = [
    given("CODE_SERVER"),
    `--user-data-dir=${home}/data`,
    `--extensions-dir=${home}/extensions`,
    "--disable-telemetry",
    "--disable-update-check",
  ];
  execFileSync(process.execPath, [...command, "--install-extension", given("VSIX")], { env });
  command.push("--bind-addr=127.0.0.1:0", "--auth=none", "--disable-proxy");
  if (trusted) command.push("--disable-workspace-trust");
  // In a process group of its own, so that one signal ends all that it starts.
  return spawn(process.execPath, command, { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
}

async function addressOf({ stdout }: ChildProcess): Promise<URL> {
  for await (const line of stdout ? createInterface(stdout) : []) {
    const address = /http:\/\/127\.0\.0\.1:\d+/.exec(line);
    if (address) {
      setImmediate(() => stdout?.resume());
      return new URL(address[0]);
    }
  }
  throw new Error("code-server ended without printing its address");
}
