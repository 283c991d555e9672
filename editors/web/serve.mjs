// Serves the built page to this machine alone: `node serve.mjs PAGE.html PORT`.

import * as fs from "node:fs";
import { createServer } from "node:http";

const [page, port] = process.argv.slice(2);
const server = createServer((request, response) => {
  if (request.url.split("?")[0] === "/") {
    response
      .writeHead(200, { "Content-Type": "text/html; charset=utf-8" })
      .end(fs.readFileSync(page));
  } else {
    response.writeHead(404).end();
  }
});
server.on("error", (error) => {
  console.error(`cannot serve on port ${port}: ${error.message}; choose another with --port`);
  process.exitCode = 1;
});
server.listen(Number(port), "127.0.0.1", () => {
  console.log(`The playground is at http://127.0.0.1:${server.address().port}/ (Ctrl+C stops it)`);
});
