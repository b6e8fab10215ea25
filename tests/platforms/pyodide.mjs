// Usage: node pyodide.mjs FOLDER. Runs FOLDER/script.py in Pyodide, with the wheels that are there.

import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const folder = process.argv[2];
const { loadPyodide } = await import(pathToFileURL(join(folder, "node_modules/pyodide/pyodide.mjs")));
const pyodide = await loadPyodide();
for (const name of readdirSync(folder).filter((name) => name.endsWith(".whl"))) {
  const wheel = new Uint8Array(readFileSync(join(folder, name)));
  pyodide.unpackArchive(wheel, "zip", { extractDir: pyodide.runPython("__import__('site').getsitepackages()[0]") });
}
pyodide.mountNodeFS("/work", folder);
pyodide.runPython("import os, runpy; os.chdir('/work'); runpy.run_path('script.py')");
