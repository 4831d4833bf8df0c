// Takes a file that is dropped anywhere on the page, pasted, or chosen in a dialog.

export default {
  props: ["url", "limit", "tooLarge", "name", "takesDrops"],
  emits: ["uploaded", "refused"],
  template: `
    <div>
      <input :id="name" type="file" hidden @change="choose" />
      <div v-if="isOver || sent !== null" class="drop-cover">
        {{ sent === null ? "Drop a photo or a material's zip" : "Loading: " + Math.round(100 * sent) + "%" }}
      </div>
    </div>`,
  data: () => ({ isOver: false, sent: null }),
  mounted() {
    if (!this.takesDrops) return;
    window.addEventListener("dragover", (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      this.isOver = true;
    });
    window.addEventListener("dragleave", (event) => (this.isOver = Boolean(event.relatedTarget)));
    window.addEventListener("drop", (event) => {
      event.preventDefault();
      this.isOver = false;
      this.send([...event.dataTransfer.files]);
    });
    window.addEventListener("paste", (event) => this.send([...event.clipboardData.files]));
  },
  methods: {
    choose(event) {
      this.send([...event.target.files]);
      event.target.value = ""; // so that the same file can be chosen again
    },
    send(files) {
      if (!files.length) return;
      const refuse = (message) => this.$emit("refused", message);
      if (files.length > 1) return refuse("Drop one file at a time. Put a material's maps in a zip.");
      if (files[0].size > this.limit) return refuse(this.tooLarge);
      this.request?.abort();
      const request = (this.request = new XMLHttpRequest());
      request.open("PUT", `${this.url}?name=${encodeURIComponent(files[0].name.toWellFormed())}`);
      request.upload.onprogress = (event) => (this.sent = event.loaded / event.total);
      request.onloadend = () => (this.sent = null);
      request.onerror = () => refuse("That could not be read. If it is a folder, zip it first.");
      request.onload = () => this.$emit(request.status === 200 ? "uploaded" : "refused", request.responseText);
      request.send(files[0]);
    },
  },
};
