// A list of any length, of which only the visible rows exist as elements.
class Table {
  static rowHeight = 20;
  // Browsers cap an element's height, so a longer list scrolls by proportion.
  static maxHeight = 8e6;

  constructor(scroller, onChoose) {
    Object.assign(this, {scroller, onChoose, items: [], chosen: -1});
    this.window = element("div", "window");
    this.spacer = element("div", "");
    scroller.append(this.window, this.spacer);
    scroller.onscroll = () => this.render();
    new ResizeObserver(() => this.render()).observe(scroller);
    scroller.onkeydown = (event) => {
      const page = this.extent().visible;
      const steps = {ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity};
      const step = steps[event.key];
      if (!step || !this.items.length) return;
      event.preventDefault();
      onChoose(this.items[Math.max(0, Math.min(this.chosen + step, this.items.length - 1))]);
    };
  }

  show(items, cellsOf, head) {
    Object.assign(this, {items, cellsOf, head, chosen: -1});
    this.spacer.style.height = Math.min((items.length + 2) * Table.rowHeight, Table.maxHeight) + "px";
    this.scroller.scrollTop = 0;
    this.render();
  }

  extent() {
    const visible = Math.max(1, Math.floor(this.scroller.clientHeight / Table.rowHeight) - (this.head ? 1 : 0));
    const range = Math.max(1, this.scroller.scrollHeight - this.scroller.clientHeight);
    const hidden = Math.max(0, this.items.length - visible);
    return {visible, range, hidden, first: Math.round(this.scroller.scrollTop / range * hidden)};
  }

  choose(item) {
    this.chosen = this.items.indexOf(item);
    const {visible, range, hidden, first} = this.extent();
    if (this.chosen >= 0 && (this.chosen < first || this.chosen >= first + visible)) {
      this.scroller.scrollTop = (this.chosen - (visible >> 1)) / hidden * range;
    }
    this.render();
  }

  render() {
    const {visible, first} = this.extent();
    const rows = this.items.slice(first, first + visible).map((item, n) => {
      const row = element("div", first + n === this.chosen ? "row chosen" : "row", ...this.cellsOf(item));
      row.onclick = () => this.onChoose(item);
      return row;
    });
    this.window.replaceChildren(...(this.head ? [this.head] : []), ...rows);
  }
}

