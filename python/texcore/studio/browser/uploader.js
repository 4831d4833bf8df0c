// Takes files that are dropped anywhere on the page, pasted, or chosen in a dialog.

export default {
  props: ["url", "limit", "tooLarge", "name", "takesDrops"],
  emits: ["uploaded", "refused"],
  template: `
    <div>
      <input :id="name" type="file" multiple hidden @change="choose" />
      <div v-if="isOver || sent !== null" class="drop-cover">
        {{ sent === null ? "Drop a photo, or a material's maps or zip" : "Loading: " + Math.round(100 * sent) + "%" }}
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
    async send(files) {
      if (!files.length) return;
      const refuse = (message) => this.$emit("refused", message);
      const total = files.reduce((sum, file) => sum + file.size, 0), keys = [];
      if (total > this.limit) return refuse(this.tooLarge);
      this.request?.abort();
      let done = 0;
      for (const file of files) {
        const { type, target } = await this.put(file, (bytes) => (this.sent = (done + bytes) / total));
        if (type === "abort") return; // newer files took their place
        if (target.status !== 200) {
          this.sent = null;
          return refuse(target.responseText || "That could not be read. If it is a folder, choose the files in it.");
        }
        keys.push(target.responseText);
        done += file.size;
      }
      this.sent = null;
      this.$emit("uploaded", { keys });
    },
    // Resolves to the event that ended the request.
    put(file, showProgress) {
      return new Promise((resolve) => {
        const request = (this.request = new XMLHttpRequest());
        request.open("PUT", `${this.url}?name=${encodeURIComponent(file.name.toWellFormed())}`);
        request.upload.onprogress = (event) => showProgress(event.loaded);
        request.onload = request.onerror = request.onabort = resolve;
        request.send(file);
      });
    },
  },
};
