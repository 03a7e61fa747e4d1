// Usage: node serve.js PORT WEBSOCKET_PORT. Both listen on loopback only.
import { createServer } from "node:net";
import { argv } from "node:process";

import { Aedes } from "aedes";
import { createWebSocketStream, WebSocketServer } from "ws";

const [port, webPort] = argv.slice(2).map(Number);
const broker = await Aedes.createBroker();

new WebSocketServer({ host: "127.0.0.1", port: webPort }).on("connection", (socket, request) =>
  broker.handle(createWebSocketStream(socket), request),
);
createServer({ noDelay: true }, broker.handle).listen(port, "127.0.0.1");
