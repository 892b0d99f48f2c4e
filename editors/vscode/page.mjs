// Writes the extension's page with its pictures inside it. VS Code shows no picture from the package's own files.

import { readFileSync, writeFileSync } from "node:fs";

const page = readFileSync("README.md", "utf8").replace(
  /\]\((images\/[\w-]+\.png)\)/g,
  (_, file) => `](data:image/png;base64,${readFileSync(file, "base64")})`,
);
writeFileSync("dist/page.md", page);
