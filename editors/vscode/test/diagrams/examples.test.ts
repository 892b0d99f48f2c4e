// Stepping through examples, and asking for more.

import assert from "node:assert/strict";
import { test } from "node:test";
import { ExampleList } from "../../src/diagram/examples";

test("more are asked for only after the last, and no longer once there are none", async () => {
  const asked: number[] = [];
  const more = (known: readonly string[]) => {
    asked.push(known.length);
    return Promise.resolve(known.length < 3 ? ["c"] : []);
  };
  const list = new ExampleList({ scripts: ["a", "b"], more });

  const seen = [];
  for (let step = 0; step < 4; step++) {
    await list.next();
    seen.push(`${list.script ?? ""}: ${list.caption}`);
  }
  assert.deepEqual(seen, [
    "b: Example 2 of 2+",
    "c: Example 3 of 3+",
    "c: Example 3 of 3",
    "c: Example 3 of 3",
  ]);
  assert.deepEqual(asked, [2, 3]);
  assert.equal(list.note, "There is no further example.");
});

test("a search that fails says why, and can be tried again", async () => {
  const list = new ExampleList({ scripts: ["a"], more: () => Promise.reject(new Error("the time is up")) });
  const search = list.next();
  assert.deepEqual([list.caption, list.buttons.next], ["Searching…", false]);

  await search;
  assert.deepEqual([list.note, list.buttons.next], ["No further example was found: the time is up", true]);
});
