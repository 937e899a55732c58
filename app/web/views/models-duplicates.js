// The latest search for duplicates, as groups of cards.

import { clipPath, get, send } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { counted, date } from "../core/numbers.js";
import { link } from "../core/router.js";
import { may } from "../core/stats.js";
import { clipCard } from "../parts/cards.js";
import { button } from "../parts/controls.js";
import { reporting } from "../parts/messages.js";
import { thumbnails } from "../stage/thumbnail.js";
import { deleteAfterAsking } from "./clip-dialogs.js";
import { isOpen, jobNews } from "./models-jobs.js";

const GROUPS_AT_ONCE = 6;
const ABOUT = "The same take under another name, format, rig, rate or trim. Nothing is deleted unless you do it.";

export function duplicatesSection(acting, signal) {
  const thumbnail = thumbnails(signal);
  const [running, found] = [h("div.running"), h("div.groups")];
  const start =
    may("write") &&
    button(
      "Find duplicates",
      { icon: "search" },
      acting(() => send("POST", "/v1/duplicates")),
    );
  let shown = null;
  return {
    element: h(
      "section.panel.report",
      h("div.report-head", h("div", h("h2", "Duplicates"), h("p.quiet", ABOUT)), start, running),
      found,
    ),
    show({ jobs }) {
      fill(running, jobNews(jobs, "duplicates"));
      if (start) start.disabled = jobs.some((job) => job.kind === "duplicates" && isOpen(job));
      const latest = jobs.find(({ kind, status }) => kind === "duplicates" && status === "succeeded");
      if (latest && latest.id !== shown) fill(found, groupList(latest, thumbnail, signal));
      shown = latest?.id;
    },
  };
}

function groupList({ result: { groups }, created_at: created }, thumbnail, signal) {
  const list = h("div.groups-found");
  let next = 0;
  const showMore = reporting(async () => {
    const batch = groups.slice(next, next + GROUPS_AT_ONCE);
    more.disabled = true;
    const clips = await Promise.all(batch.map((ids) => stillStored(ids, signal))).finally(
      () => (more.disabled = false),
    );
    list.append(...clips.filter((group) => group.length > 1).map((group) => groupGrid(group, thumbnail)));
    next += batch.length;
    more.hidden = next >= groups.length;
  });
  const more = button("Show more groups", { hidden: true }, showMore);
  showMore();
  return [
    h("p", `${groups.length ? counted(groups.length, "group") : "No duplicates"} found on ${date(created)}.`),
    list,
    more,
  ];
}

async function stillStored(ids, signal) {
  const orNull = (error) => (error.status === 404 ? null : Promise.reject(error));
  return (await Promise.all(ids.map((id) => get(clipPath(id), {}, { signal }).catch(orNull)))).filter(Boolean);
}

function groupGrid(clips, thumbnail) {
  const card = (clip, place) => {
    const other = clips[place === 0 ? 1 : 0];
    const remove = async () => (await deleteAfterAsking(clip)) && element.remove();
    const element = clipCard(clip, thumbnail, {
      line: clip.id,
      actions: [
        button("Compare", { icon: "compare", href: link("compare", { clip: clip.id, match: other.id }) }),
        may("write") && button("Delete", { icon: "trash", "aria-label": `Delete ${clip.id}` }, remove),
      ],
    });
    return element;
  };
  return h("ul.grid", { "aria-label": "Copies of one take" }, clips.map(card));
}
