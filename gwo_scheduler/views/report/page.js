// Plays the timelines of page_replay.py. Names are only ever set as text.
"use strict";

const ON_ROBOT = -1;
const MOST_DOTS = 4;
const MOST_NAMES = 6;
const TRAIL_SECONDS = 8;

const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const run = JSON.parse(byId("data").textContent);
const sheet = document.querySelector(".sheet");
const axis = document.querySelector(".axis .lane");
const stationRows = all("#stations li");
const robotRow = stationRows.pop();
const stationShapes = all("#floor .station");
const events = all("#events li").map((row) => [Number(row.dataset.time), row]);

let now = 0;
let frame = null;

// The index of the last row that starts by `time`, or -1.
function indexAt(rows, time) {
  let low = 0;
  let high = rows.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle][0] <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

function current(periods) {
  const period = periods[indexAt(periods, now)];
  return period && now < period[1] ? period : null;
}

function create(namespaceOf, name, attributes, ...content) {
  const node = document.createElementNS(namespaceOf.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.append(...content);
  return node;
}

// Stations and parts

function partsByPlace() {
  const held = new Map();
  run.places.forEach((moves, part) => {
    const place = moves[indexAt(moves, now)]?.[1];
    if (!held.has(place)) held.set(place, []);
    held.get(place).push(part);
  });
  return held;
}

function stateOf(station) {
  const down = run.down[station][indexAt(run.down[station], now)];
  // A machine that never came back is still down in the last frame.
  if (down && (now < down[1] || down[1] === run.duration)) return { name: "down", text: "down" };
  const work = current(run.work[station]);
  const heldUp = Object.entries(run.heldUp[station]).find(([, periods]) => current(periods))?.[0];
  if (heldUp && (heldUp === "closed" || !work)) return { name: "idle", text: heldUp };
  if (work) return { name: "working", text: `op. ${work[3]}`, part: work[2] };
  return { name: "idle", text: station === run.depot ? "depot" : "idle" };
}

function showRow(row, state, parts) {
  const names = parts.slice(0, MOST_NAMES).map((part) => {
    const dot = create(row, "i", { class: `dot p${part}` });
    return create(row, "span", { class: "part" }, dot, run.parts[part]);
  });
  const [, text, held] = row.children;
  row.dataset.state = state.name;
  text.textContent = text.title = state.text;
  held.replaceChildren(parts.length > 2 ? `${parts.length}: ` : "", ...names);
  held.title = parts.map((part) => run.parts[part]).join(", ");
}

function showShape(shape, state, parts) {
  const shown = parts.slice(0, parts.length > MOST_DOTS ? MOST_DOTS - 1 : MOST_DOTS);
  const left = -0.8 * (Math.min(parts.length, MOST_DOTS) - 1);
  const dots = shown.map((part, place) => {
    const title = create(shape, "title", {}, run.parts[part]);
    return create(shape, "circle", { class: `p${part}`, cx: left + 1.6 * place, cy: 1.3, r: 0.8 }, title);
  });
  if (parts.length > shown.length) {
    const at = { x: left + 1.6 * shown.length - 0.7, y: 1.9 };
    dots.push(create(shape, "text", at, `+${parts.length - shown.length}`));
  }
  shape.dataset.state = state.name;
  shape.setAttribute("class", state.name === "working" ? `station p${state.part}` : "station");
  shape.querySelector(".held").replaceChildren(...dots);
}

const shownStates = [];

function showStations(held) {
  stationRows.forEach((row, station) => {
    const state = stateOf(station);
    const parts = (held.get(station) ?? []).sort((a, b) => (b === state.part) - (a === state.part));
    const summary = JSON.stringify([state, parts]);
    if (shownStates[station] === summary) return;
    shownStates[station] = summary;
    showRow(row, state, parts);
    const shape = stationShapes[run.drawn.indexOf(station)];
    if (shape) showShape(shape, state, parts);
  });
}

// The robot

// Across a gap in the track the robot stays where it was last seen: its way is not guessed.
function robotPose() {
  const index = indexAt(run.track, now);
  const row = run.track[Math.max(index, 0)];
  if (!row) return null;
  const [time, x, y, heading, gapFollows] = row;
  const next = run.track[index + 1];
  if (index < 0 || !next || gapFollows) {
    const [from, to] = [Math.min(time, now), Math.max(time, now)];
    const missedTrip = run.trips.some(([start, end]) => start < to && end > from + 1);
    return { x, y, heading, unseen: to - from > 1 && (gapFollows === 1 || missedTrip) };
  }
  const share = (now - time) / (next[0] - time);
  const turn = ((((next[3] - heading) % 360) + 540) % 360) - 180;
  return {
    x: x + share * (next[1] - x),
    y: y + share * (next[2] - y),
    heading: heading + share * turn,
    unseen: false,
  };
}

function trail(pose) {
  let path = `M${pose.x} ${pose.y}`;
  for (let index = indexAt(run.track, now); index >= 0; index--) {
    const [time, x, y, , gapFollows] = run.track[index];
    if (gapFollows) break;
    path += `L${x} ${y}`;
    if (time < now - TRAIL_SECONDS) break;
  }
  return path;
}

function showRobot(load) {
  const trip = current(run.trips);
  const state = trip ? { name: "working", text: `to ${trip[2]}` } : { name: "idle", text: "idle" };
  showRow(robotRow, state, load);
  const robot = byId("robot");
  if (!robot) return;
  const pose = robotPose();
  byId("unseen").hidden = pose !== null && !pose.unseen;
  if (!pose) return;
  robot.setAttribute("class", ["placed", ...load.map((part) => `p${part}`)].join(" "));
  robot.classList.toggle("unseen", pose.unseen);
  robot.setAttribute("transform", `translate(${pose.x} ${pose.y}) rotate(${pose.heading})`);
  byId("trail").setAttribute("d", trail(pose));
}

// Events and charts

function listedEvents() {
  return byId("notable").checked ? events.filter(([, row]) => row.matches(".notable")) : events;
}

function showEvents() {
  const list = byId("events");
  const listed = listedEvents();
  const row = listed[indexAt(listed, now)]?.[1];
  list.classList.toggle("ahead", !row);
  if (row?.matches(".now")) return;
  list.querySelector(".now")?.classList.remove("now");
  row?.classList.add("now");
  const top = (row?.offsetTop ?? 0) - list.scrollTop;
  if (top < 0 || top > list.clientHeight - 40) list.scrollTop += top - list.clientHeight / 2;
}

function showCursor() {
  byId("cursor").style.left = `${(100 * now) / run.span}%`;
  const view = byId("charts");
  const width = view.clientWidth - axis.offsetLeft;
  const left = (axis.offsetWidth * now) / run.span - view.scrollLeft;
  if (left < 0 || left > width) view.scrollLeft += left - width / 4;
}

function hideCrampedLabels() {
  const bars = all(".bar");
  const cramped = bars.map((bar) => bar.scrollWidth > bar.clientWidth && bar.clientWidth < 60);
  bars.forEach((bar, index) => bar.classList.toggle("cramped", cramped[index]));
}

function zoom(factor) {
  const step = Number(sheet.dataset.step) / factor;
  const ticks = Array.from({ length: Math.ceil(run.span / step - 0.35) }, (_, number) => {
    const style = `left:${(100 * number * step) / run.span}%`;
    return create(axis, "span", { style }, `${Number((number * step).toPrecision(10))}`);
  });
  axis.replaceChildren(...ticks);
  for (const row of all(".dates")) row.hidden = Number(row.dataset.zoom) !== factor;
  sheet.style.setProperty("--zoom", factor);
  hideCrampedLabels();
  showCursor();
}

function pick(button) {
  const picking = button.getAttribute("aria-pressed") === "false";
  for (const other of all("#legend button")) {
    other.setAttribute("aria-pressed", picking && other === button);
  }
  for (const bar of all(".bar")) bar.classList.toggle("picked", bar.matches(`.p${button.dataset.part}`));
  sheet.classList.toggle("picking", picking);
}

// The clock

function goTo(time) {
  now = Math.min(Math.max(time, 0), run.duration);
  byId("time").value = now;
  byId("time").setAttribute("aria-valuetext", `${now.toFixed(1)} seconds`);
  byId("clock").value = `${now.toFixed(1)} / ${run.duration.toFixed(1)} s`;
  const held = partsByPlace();
  showStations(held);
  showRobot(held.get(ON_ROBOT) ?? []);
  showEvents();
  showCursor();
}

function pause() {
  cancelAnimationFrame(frame);
  frame = null;
  byId("play").textContent = "Play";
}

function play() {
  if (now >= run.duration) goTo(0);
  let before = null;
  const advance = (stamp) => {
    // A hidden tab gets no frames, and should not leap ahead when it is shown again.
    const elapsed = Math.min((stamp - (before ?? stamp)) / 1000, 0.5);
    before = stamp;
    goTo(now + elapsed * Number(byId("speed").value));
    if (now < run.duration) frame = requestAnimationFrame(advance);
    else pause();
  };
  frame = requestAnimationFrame(advance);
  byId("play").textContent = "Pause";
}

function togglePlay() {
  if (frame === null) play();
  else pause();
}

function onKey(event) {
  if (event.ctrlKey || event.altKey || event.metaKey || event.target.matches("select")) return;
  if (event.key === " " && event.target.matches("button, #notable")) return;
  const step = event.shiftKey ? 10 : 1;
  const times = listedEvents().map(([time]) => time);
  const action = {
    " ": togglePlay,
    arrowleft: () => goTo(now - step),
    arrowright: () => goTo(now + step),
    p: () => goTo(times.filter((time) => time < now).pop() ?? 0),
    n: () => goTo(times.find((time) => time > now) ?? run.duration),
  }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

document.body.classList.add("scripted");
document.addEventListener("keydown", onKey);
window.addEventListener("resize", hideCrampedLabels);
byId("time").max = run.duration;
byId("time").addEventListener("input", (event) => goTo(Number(event.target.value)));
byId("play").addEventListener("click", togglePlay);
byId("zoom").addEventListener("change", (event) => zoom(Number(event.target.value)));
byId("notable").addEventListener("change", (event) => {
  byId("events").classList.toggle("brief", event.target.checked);
  showEvents();
});
for (const [time, row] of events) row.addEventListener("click", () => goTo(time));
for (const button of all("#legend button")) button.addEventListener("click", () => pick(button));
sheet.addEventListener("click", (event) => {
  const lane = event.target.closest(".lane")?.getBoundingClientRect();
  if (lane) goTo(((event.clientX - lane.left) / lane.width) * run.span);
});
hideCrampedLabels();
goTo(0);
