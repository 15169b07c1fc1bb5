import { render } from "preact";
import "../../../../runtime/forms/browser/controls.css";
import "../../../../runtime/forms/browser/fields.css";
import { followServer } from "./api.js";
import { App } from "./app.js";
import "./styles/shell.css";
import "./styles/panel.css";
import "./styles/pages.css";
import "./styles/grid.css";
import "./styles/overlays.css";

render(<App />, document.body);
followServer();
