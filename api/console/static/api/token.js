// The bearer token and the role that it carries. It lasts as long as the tab, and never enters a URL.

const key = "matchfield.token";
const roles = ["classify", "curate", "admin"];

let rank = -1;

export const token = () => sessionStorage.getItem(key);

/** @param {string | null} secret null forgets it */
export function setToken(secret) {
  if (secret === null) sessionStorage.removeItem(key);
  else sessionStorage.setItem(key, secret);
}

/** @param {Schema<"Identity"> | undefined} identity */
export function setIdentity(identity) {
  rank = identity ? roles.indexOf(identity.role) : -1;
}

/** @param {Schema<"Identity">["role"]} role */
export const may = (role) => rank >= roles.indexOf(role);
