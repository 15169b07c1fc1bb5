// The controls that the data editor's page shares with `dsmc/forms`.
export { Fields } from "./fields.js";
export { formatSize, localZone, sentence, toLocalTime } from "./format.js";
export { Button, Icon, IconButton, Submit } from "./icon.js";
export { ReferencePicker } from "./reference-picker.js";
export { useForm, type Form } from "./use-form.js";
export { Switch } from "./value-control.js";
