// Runs in the editor's page during the random run, and lists what should not have happened.
// At the moment that a row changes, it looks at the screen for whether it is selected and in sight.
(async () => {
  const modules = ["document", "sheet", "workspace"].map((name) => import(`./static/${name}.js`));
  const [{ Document }, { sheet, stage }, { documents }] = await Promise.all(modules);
  const $ = (selector) => document.querySelector(selector);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const [faults, changes] = [[], { boxes: 0, classes: 0, lines: 0, undo: 0 }];
  const meet = (a, b) =>
    a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom;
  const isSeen = (element) =>
    element?.checkVisibility() &&
    meet(element.getBoundingClientRect(), element.closest(".scroll").getBoundingClientRect());
  const isLabel = ({ state }) => state === "saved" || state === "checked";

  function isOnStage({ file, value: box }) {
    const [img, room] = [$("#stage img"), $("#stage").getBoundingClientRect()];
    const { x, y, scale } = stage.viewport;
    const [left, right] = [box.left, box.right].map((at) => room.x + x + at * scale);
    const down = (at) => room.y + y + (img.naturalHeight - at) * scale;
    return (
      img.checkVisibility() &&
      img.dataset.address === `images/${file.image.number}/pages/${box.page}` &&
      meet({ left, right, top: down(box.top), bottom: down(box.bottom) }, room)
    );
  }

  /** Whether the change is allowed, by view. Undo needs no selection, and neither does a new box. */
  const RULES = {
    boxes(row, { isUndo, isAccepting, caller }) {
      if (isAccepting) return row.file === sheet.file && row.value.page === sheet.page;
      // The second half of a box that is split was part of one that is in sight.
      if (row.state === "absent" && caller.includes("at split")) return true;
      const isOwn = isUndo || row.state === "absent" || caller.includes("at merge");
      return (row.value.label === " " || isOnStage(row)) && (isOwn || sheet.chosen.includes(row));
    },
    classes(row, { isUndo }) {
      const tile = all(".sample").find((tile) => tile.row === row);
      if (isUndo) return tile && all(".sample").some(isSeen);
      return tile?.ariaSelected === "true" && all(".sample[aria-selected=true]").some(isSeen);
    },
    lines(row, { isUndo, isAccepting }) {
      const card = all(".line").find((card) => card.row === row);
      if (isAccepting || isUndo) return card && (isAccepting || isSeen($(".line.chosen")));
      return card?.matches(".chosen") && isSeen(card.querySelector("textarea"));
    },
  };

  const set = Document.prototype.set;
  Document.prototype.set = function (row, content) {
    const [view, caller] = [$("main:not([hidden])").id, new Error().stack];
    const isUndo = caller.includes("takeStep");
    const isButton = window.event?.target.closest?.("#accept-lines, [data-command=acceptAll]");
    const isAccepting = isButton && !isLabel(row) && row.value === content.value;
    if (!documents.has(this) || !RULES[view]?.(row, { isUndo, isAccepting, caller })) {
      faults.push(`${view}: ${JSON.stringify([row.value, content])} changed unseen: ${caller}`);
    }
    changes[isUndo ? "undo" : view]++;
    set.call(this, row, content);
  };

  /** The fields must say what their rows do. */
  function compare() {
    const differ = (field, text) => field.value.trim() !== text.trim();
    const [label, [box, second]] = [$("#label"), sheet.chosen];
    const isOne = label.checkVisibility() && box && !second && !label.matches(".invalid");
    if (isOne && differ(label, box.value.label)) faults.push(`the label shows ${label.value}`);
    for (const card of all("#lines:not([hidden]) .line")) {
      const [{ state, value }, field] = [card.row, card.querySelector("textarea")];
      if (differ(field, state === "rejected" ? "" : value) || card.dataset.state !== state) {
        faults.push(`a line shows ${field.value}, but is ${value}`);
      }
    }
  }
  for (const name of ["keydown", "pointerdown"]) addEventListener(name, compare, true);

  window.watcher = () => {
    compare();
    const labelsOf = ({ rows }) => rows.filter(isLabel).map(({ value, state }) => [value, state]);
    const files = Object.fromEntries([...documents].map((file) => [file.name, labelsOf(file)]));
    return { faults, changes, files, notices: $("#notices").textContent };
  };
})();
