// Finds line boxes, which the DOM does not expose, from the rectangles of what stands in them.

const FONT_PROPERTIES = [
  "font-family", "font-size", "font-weight", "font-style", "font-stretch", "font-size-adjust", "line-height",
];

const create = (name) => document.createElementNS("http://www.w3.org/1999/xhtml", name);

function restyle(element, declarations) {
  for (const [name, value] of Object.entries(declarations)) element.style?.setProperty(name, value, "important");
}

// How far a font's inline box and baseline lie from the top of its text's rectangle.
class Fonts {
  known = new Map();

  // The figures are filled in by `measure`, so that all fonts share one layout.
  of(element) {
    const style = element.computedStyleMap();
    const values = FONT_PROPERTIES.map((name) => String(style.get(name)));
    const key = values.join("|");
    if (!this.known.has(key)) this.known.set(key, { values });
    return this.known.get(key);
  }

  measure() {
    const host = create("keepsat-fonts");
    restyle(host, { all: "initial", position: "absolute", top: "0", contain: "strict" });
    const shadow = host.attachShadow({ mode: "closed" });
    const samples = [...this.known.values()].map((font) => {
      const [line, text, foot] = [create("div"), create("span"), create("span")];
      FONT_PROPERTIES.forEach((name, at) => line.style.setProperty(name, font.values[at]));
      restyle(line, { "white-space": "nowrap" });
      restyle(foot, { display: "inline-block" });
      text.textContent = "x";
      line.append(text, foot);
      shadow.append(line);
      return [font, line, text, foot];
    });
    // In a document with no modern doctype, a box with no text in a line gives that line no height.
    const [bare, filler] = [create("div"), create("span")];
    restyle(filler, { display: "inline-block" });
    bare.append(filler);
    shadow.append(bare);
    document.documentElement.append(host);
    const hasStrut = bare.getBoundingClientRect().height > 0;
    for (const [font, ...parts] of samples) {
      const [line, text, foot] = parts.map((part) => part.getBoundingClientRect());
      font.above = foot.top - line.top;
      font.below = line.bottom - foot.top;
      font.ascent = foot.top - text.top;
      font.height = text.height;
      font.hasStrut = hasStrut;
    }
    host.remove();
  }
}

// The room that a rectangle needs in its line, with the inline boxes that share its baseline.
// `baseline` is set if that is the line's own.
function extentOf(part, rect) {
  const { atomic, margins, inline } = part;
  const { font } = inline;
  // The ratio is 1 except in a ::first-line.
  const own = atomic ? rect.bottom + margins[1] : rect.top + font.ascent * (rect.height / font.height || 1);
  const extent = atomic
    ? { top: rect.top - margins[0], bottom: own }
    : { top: own - font.above, bottom: own + font.below };
  for (let box = !atomic || part.sitsOnBaseline ? inline : null; box; box = box.shifted ? null : box.outer) {
    if (font.hasStrut) extent.top = Math.min(extent.top, own - box.font.above);
    if (font.hasStrut) extent.bottom = Math.max(extent.bottom, own + box.font.below);
    if (!box.outer) extent.baseline = own;
  }
  return extent;
}

function isBelow(extent, line) {
  if (extent.baseline !== undefined && line.baseline !== undefined) return extent.baseline > line.baseline + 2;
  return extent.top > line.bottom - 1.5 && (extent.top + extent.bottom) / 2 > line.bottom;
}

// The rectangles of a part that say where a line is: not a drop cap's, nor a line feed's of no height.
function tellingRects(part, opensBlock) {
  const rects = part.node ? [...rectsOf(part.node)] : [];
  if (part.atomic || part.breaks) return rects;
  const isDropCap = opensBlock && rects.length > 1 && Math.abs(rects[0].height - rects[1].height) > 1
    && rects[0].width < 2 * rects[0].height;
  return rects.slice(isDropCap ? 1 : 0).filter((rect) => rect.height > 0);
}

function rectsOf(node, start = 0, end = node.length) {
  if (node.nodeType !== Node.TEXT_NODE) return node.getClientRects();
  rectsOf.range ??= new Range();
  rectsOf.range.setStart(node, start);
  rectsOf.range.setEnd(node, end);
  return rectsOf.range.getClientRects();
}

// The first fragment, from `from` on, that is nearest to the start of the rectangle.
function fragmentAt(fragments, from, rect, y) {
  const distance = ({ left, right, top, bottom }) =>
    Math.max(0, left - rect.right, rect.left - right) / 1000 + Math.max(0, top - y, y - bottom);
  let best = from;
  for (let at = from + 1; at < fragments.length && distance(fragments[best]) > 0; at++) {
    if (distance(fragments[at]) < distance(fragments[best])) best = at;
    else if (fragments[at].top > y && fragments[at].left <= fragments[best].left) break;
  }
  return best;
}

// Chromium gives the rectangle of a <br> as if its fragment stood where its block's first does.
// So a line that holds nothing else is placed by its offset within a fragment.
function blankLine(part, rect, lines, { fragments, from, origin }) {
  const own = extentOf(part, rect);
  const moved = (fragment, by) => ({ top: own.top + by, bottom: own.bottom + by, mark: rect.top + by, fragment });
  if (!lines.length) return moved(fragmentAt(fragments, from, rect, (own.top + own.bottom) / 2), 0);
  const [first, previous] = [lines[0], lines.at(-1)];
  const within = (at) => moved(at, at === first.fragment ? 0 : fragments[at].top - (origin ?? first.top));
  const here = within(previous.fragment);
  const follows = (here.top + here.bottom) / 2 > previous.bottom;
  return follows || here.fragment + 1 >= fragments.length ? here : within(here.fragment + 1);
}

// Groups the rectangles of a run of inline content into lines. Each line has a `mark`, the top of
// its first rectangle, which is exact where the line's own edges are inferred.
// The run starts in `fragments[from]` or later. `origin` is its block's top, unless that is anonymous.
function findLines(parts, frame) {
  const { fragments, from } = frame;
  const lines = [];
  let open = false;
  let ids = [];
  for (const part of parts) {
    ids.push(...part.ids);
    for (const rect of tellingRects(part, !lines.length)) {
      let line = lines.at(-1);
      if (part.breaks) {
        if (!open) lines.push((line = { ...blankLine(part, rect, lines, frame), texts: [], ids: [] }));
      } else {
        const extent = extentOf(part, rect);
        const { top, bottom } = extent;
        const fragment = fragmentAt(fragments, line?.fragment ?? from, rect, (top + bottom) / 2);
        if (!open || isBelow(extent, line) || fragment !== line.fragment) {
          lines.push((line = { top, bottom, mark: rect.top, fragment, texts: [], ids: [] }));
        }
        line.top = Math.min(line.top, top);
        line.bottom = Math.max(line.bottom, bottom);
        line.baseline ??= extent.baseline;
        if (!part.atomic) line.texts.push(part.node);
      }
      line.ids.push(...ids.splice(0), ...part.inline.ids);
      open = !part.breaks;
    }
  }
  lines.at(-1)?.ids.push(...ids);
  return lines;
}

// Lines touch each other and the edges of their block, so a small hole is an error of inference.
// Returns whether a hole is large enough to hide a line.
function closeHoles(lines, strut, top, bottom) {
  const isSmall = (hole) => Math.abs(hole) < 0.75 * strut;
  let hidesLine = false;
  const [first, last] = [lines[0], lines.at(-1)];
  for (let at = 1; at < lines.length; at++) {
    const hole = lines[at].top - lines[at - 1].bottom;
    if (isSmall(hole)) lines[at - 1].bottom = lines[at].top -= Math.trunc(hole / 2);
    else hidesLine = true;
  }
  for (const [line, side, edge] of [[first, "top", top], [last, "bottom", bottom]]) {
    if (edge === undefined) continue;
    if (isSmall(edge - line[side])) line[side] = edge;
    else hidesLine = true;
  }
  return hidesLine;
}

// Gives each line its text, by searching each text node for the offsets at which its lines start.
function readText(lines) {
  let [current, offset] = [null, 0];
  lines.forEach((line, at) => {
    line.text = "";
    for (const node of new Set(line.texts)) {
      if (node !== current) [current, offset] = [node, 0];
      const goesOn = lines[at + 1]?.texts[0] === node;
      const end = goesOn ? endOfLine(node, offset, line.bottom) : node.length;
      line.text += node.data.slice(offset, end);
      offset = end;
    }
  });
}

function endOfLine(node, start, bottom) {
  const reachesBelow = (end) => {
    const last = [...rectsOf(node, start, end)].findLast((rect) => rect.width > 0);
    return last && (last.top + last.bottom) / 2 > bottom;
  };
  let [low, high] = [start, Math.min(node.length, start + 128)];
  while (high < node.length && !reachesBelow(high)) [low, high] = [high, Math.min(node.length, 2 * high - start)];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (reachesBelow(middle)) high = middle - 1;
    else low = middle;
  }
  return low;
}
