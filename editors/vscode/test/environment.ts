// What `cargo xtask test-editors` provides for the tests.

import { type Browser, chromium } from "playwright-core";

const offline = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-first-run",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export function given(name: string): string {
  const value = process.env[`OCL_TEST_${name}`];
  if (!value) throw new Error(`OCL_TEST_${name} is not set: run \`cargo xtask test-editors\``);
  return value;
}

export function launchBrowser(): Promise<Browser> {
  return chromium.launch({ executablePath: given("BROWSER"), args: offline });
}
