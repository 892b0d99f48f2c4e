// The panel's HTML. It holds none of a user's text, which arrives in messages.

/** `source` is the origin that the two files are served from. Nothing else may load. */
export function pageHtml(source: string, script: string, style: string): string {
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${source}; style-src ${source}" />
    <title>OCL Diagram</title>
    <link rel="stylesheet" href="${style}" />
  </head>
  <body>
    <header>
      <span id="caption" role="status"></span>
      <div>
        <button id="previous" hidden>Previous</button>
        <button id="next" hidden>Next example</button>
        <button id="narrow" title="Show fewer neighbours" hidden>Narrow</button>
        <button id="widen" title="Show more neighbours" hidden>Widen</button>
      </div>
      <div>
        <button id="zoom-out" title="Zoom out (-)" aria-label="Zoom out">−</button>
        <button id="zoom-in" title="Zoom in (+)" aria-label="Zoom in">+</button>
        <button id="fit" title="Show the whole diagram (0)">Fit</button>
        <button id="export">Export SVG</button>
      </div>
    </header>
    <ul id="notes"></ul>
    <svg id="canvas" tabindex="0" aria-label="Diagram"><g id="scene"></g></svg>
    <script src="${script}"></script>
  </body>
</html>`;
}
