// Starts and stops the server, and says what to do when it fails.

import * as vscode from "vscode";
import {
  CloseAction,
  DidChangeConfigurationNotification,
  ErrorAction,
  type ErrorHandler,
  type InitializeParams,
  LanguageClient,
  type Middleware,
  RevealOutputChannelOn,
  State,
  type TextDocumentPositionParams,
} from "vscode-languageclient/node";
import { documentSelector, isServed } from "./documents";
import { findProgram, programFault } from "./program";

export type ServerState = "idle" | "starting" | "running" | "failed";

const restartsAfterCrash = 2;

/** Logs its errors without the library's notifications: one message of ours explains them. */
class QuietClient extends LanguageClient {
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }

  /** The server offers a code lens only if its command is listed here. */
  protected override fillInitializeParams(params: InitializeParams): void {
    super.fillInitializeParams(params);
    params.capabilities.experimental = { commands: ["ocl.find", "ocl.trace"] };
  }
}

const middleware: Middleware = {
  // The next keystroke ends a request on the server, and VS Code would take that for an empty list.
  async provideCompletionItem(document, position, context, token, next) {
    for (;;) {
      const version = document.version;
      const list = await next(document, position, context, token);
      if (list || document.version === version || token.isCancellationRequested) return list;
    }
  },
};

function serverSettings(): object {
  const settings = vscode.workspace.getConfiguration("ocl");
  return {
    codeLens: settings.get<unknown>("codeLens"),
    diagnostics: settings.get<unknown>("diagnostics"),
    inlayHints: settings.get<unknown>("inlayHints"),
  };
}

export class Server {
  private currentState: ServerState = "idle";
  private current: LanguageClient | undefined;
  private restarts = Promise.resolve();
  private readonly stateChanges = new vscode.EventEmitter<void>();
  readonly onDidChangeState = this.stateChanges.event;

  constructor(
    private readonly extensionPath: string,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  get state(): ServerState {
    return this.currentState;
  }

  /** The client, while it can take requests. */
  get client(): LanguageClient | undefined {
    return this.current?.isRunning() ? this.current : undefined;
  }

  /** Where the cursor is, if that is in a document that the running server sees. */
  cursor(): TextDocumentPositionParams | undefined {
    const editor = vscode.window.activeTextEditor;
    if (!editor || !isServed(editor.document)) return undefined;
    const convert = this.client?.code2ProtocolConverter;
    return convert?.asTextDocumentPositionParams(editor.document, editor.selection.active);
  }

  /** Restarts take turns, so that two servers never run at once. */
  restart(): Promise<void> {
    this.enter("starting");
    this.restarts = this.restarts.then(async () => {
      await this.stop();
      await this.start();
    });
    return this.restarts;
  }

  async stop(): Promise<void> {
    const client = this.current;
    this.current = undefined;
    try {
      await client?.dispose();
    } catch (error) {
      this.log.warn("The server did not stop cleanly.", error);
    }
  }

  async sendSettings(): Promise<void> {
    const settings = { ocl: serverSettings() };
    await this.client?.sendNotification(DidChangeConfigurationNotification.type, { settings });
  }

  private async start(): Promise<void> {
    this.enter("starting");
    const program = findProgram(this.extensionPath);
    this.log.info(`Starting ${program}`);
    const fault = await programFault(program);
    if (fault !== undefined) {
      this.fail(
        `The OCL server ${program} ${fault}. Set "ocl.server.path" to a working ocl-lsp program, ` +
          "or clear it to use the bundled one.",
      );
      return;
    }
    const client = (this.current = this.createClient(program));
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Running) this.enter("running");
    });
    // Not awaited: a server that never answers must not hold up the next restart.
    client.start().catch(() => {
      if (this.current === client && client.state !== State.Starting) this.failByCrash();
    });
  }

  private createClient(program: string): LanguageClient {
    const filter = vscode.workspace.getConfiguration("ocl").get<string>("server.log");
    const env = filter ? { ...process.env, OCL_LOG: filter } : process.env;
    const errorHandler: ErrorHandler = {
      error: () => ({ action: ErrorAction.Continue, handled: true }),
      closed: async () => {
        if (this.current !== client) return { action: CloseAction.DoNotRestart, handled: true };
        const { action } = await crashPolicy.closed();
        if (action === CloseAction.Restart) this.enter("starting");
        else this.failByCrash();
        return { action, handled: true };
      },
    };
    const client: LanguageClient = new QuietClient(
      "ocl",
      "OCL",
      { command: program, args: ["--stdio"], options: { env } },
      {
        documentSelector,
        errorHandler,
        initializationFailedHandler: () => false,
        initializationOptions: serverSettings,
        middleware,
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
      },
    );
    const crashPolicy = client.createDefaultErrorHandler(restartsAfterCrash);
    return client;
  }

  private failByCrash(): void {
    this.fail(
      'The OCL server keeps stopping. Look for the cause in its log, then run "OCL: Restart Server".',
    );
  }

  private fail(message: string): void {
    if (this.state === "failed") return;
    this.enter("failed");
    this.log.error(message);
    const actions = [
      { title: "Show Log", command: "ocl.showLog", arguments: [] },
      { title: "Open Settings", command: "workbench.action.openSettings", arguments: ["ocl.server"] },
      { title: "Restart Server", command: "ocl.restartServer", arguments: [] },
    ];
    void vscode.window
      .showErrorMessage(message, ...actions)
      .then((chosen) => chosen && vscode.commands.executeCommand(chosen.command, ...chosen.arguments));
  }

  private enter(state: ServerState): void {
    this.currentState = state;
    this.stateChanges.fire();
  }
}
