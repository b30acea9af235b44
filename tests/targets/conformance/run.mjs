// Runs the conformance checks from the WebAssembly module named on the command line.
import { readFileSync } from "node:fs";

const say = (start, length) =>
  console.log(new TextDecoder().decode(new Uint8Array(instance.exports.memory.buffer, start, length)));
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { host: { say } });
process.exitCode = instance.exports.main(0, 0);
