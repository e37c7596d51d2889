// The map page. docs/architecture.md says what is in each folder.

import { enableNotices, notify } from "./ui/notices.js";

enableNotices();
if (window.maplibregl && window.terraDraw && window.terraDrawMaplibreGlAdapter) {
  import("./start.js");
} else {
  notify("The page's libraries could not be loaded from their CDN. A binary built by make, with npm, holds them.");
}
