// Pasted cells and dropped files are read at once.
const MOST_BYTES = 25_000_000;

export function enableDrop(form) {
  const { file, cells } = form.elements;
  const sendFile = () => {
    const tooLarge = file.files[0]?.size > MOST_BYTES;
    file.setCustomValidity(tooLarge ? "This file is over the limit of 25 MB. Split it up." : "");
    if (file.files.length) form.requestSubmit();
  };
  file.addEventListener("change", sendFile);
  cells.addEventListener("input", ({ inputType }) => {
    if (inputType === "insertFromPaste" && cells.value.trim().includes("\n")) form.requestSubmit();
  });
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    form.classList.add("dropping");
  });
  document.addEventListener("dragleave", () => form.classList.remove("dropping"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    form.classList.remove("dropping");
    if (event.dataTransfer.files.length > 1) return alert("Drop one file at a time.");
    file.files = event.dataTransfer.files;
    sendFile();
  });
}
