// Stores files as clips. An id that holds other content is never overwritten unless the user says so.

import { clipPath, get, getBlob, sendForm } from "../core/api.js";
import { suffixOf } from "./pairing.js";

const SINGLE_TAKE = new Set(["bvh", "amc", "npz", "npy", "trc", "c3d"]);

export const idOf = (path) => path.replaceAll("/", ":");
export const takeId = (id, take) => `${id}#${take.replace(/[/\x00-\x1f\x7f-\x9f]/g, encodeURIComponent)}`;

export async function takesOf({ path, parts, overrides }) {
  if (SINGLE_TAKE.has(suffixOf(path))) return [];
  return (await sendForm("POST", "/v1/inspect", { ...parts, ...overrides })).takes;
}

/** Resolves to a `state`, which is imported, unchanged or taken, and the clip. */
export async function store({ id, parts, overrides, take, replace }) {
  const fields = { ...parts, ...overrides, take };
  const nameSurvivesForm = !/["\\]/.test(id);
  if (!replace && id === parts.file.name && nameSurvivesForm) return storeUnderOwnName(fields);
  const stored = replace ? null : await clipOrNull(id);
  if (stored) return { state: (await holds(stored, parts, take)) ? "unchanged" : "taken", clip: stored };
  return { state: "imported", clip: await sendForm("PUT", clipPath(id), fields) };
}

/** "walk (2).bvh" for "walk.bvh", or the next number that is free. */
export async function freeId(id) {
  for (let count = 2; ; count++) {
    const candidate = id.replace(/(\.[^.:#]+)?$/, (suffix) => ` (${count})${suffix}`);
    if (!(await clipOrNull(candidate))) return candidate;
  }
}

/** Here the server itself refuses to overwrite. */
async function storeUnderOwnName(fields) {
  let created = false;
  try {
    const clip = await sendForm("POST", "/v1/clips", fields, {
      onResponse: ({ status }) => (created = status === 201),
    });
    return { state: created ? "imported" : "unchanged", clip };
  } catch (error) {
    if (error.code === "clip_exists") return { state: "taken" };
    throw error;
  }
}

function clipOrNull(id) {
  return get(clipPath(id)).catch((error) => (error.status === 404 ? null : Promise.reject(error)));
}

/** Compares bytes, since a page that is served over plain HTTP has no SHA-256. */
async function holds(clip, parts, take) {
  if (take != null && clip.take !== take) return false;
  for (const [part, digest] of [
    ["file", clip.sha256],
    ["skeleton", clip.skeleton_sha256],
    ["buffer", clip.buffer_sha256],
  ]) {
    if (Boolean(digest) !== Boolean(parts[part])) return false;
    if (digest && !(await sameBytes(await getBlob(clipPath(clip.id, "/file"), { part }), parts[part]))) return false;
  }
  return true;
}

async function sameBytes(first, second) {
  if (first.size !== second.size) return false;
  const [a, b] = await Promise.all([first, second].map(async (blob) => new Uint8Array(await blob.arrayBuffer())));
  return a.every((byte, i) => byte === b[i]);
}
