// Sends one file, and shows it as a row with a progress bar until it has arrived, been refused or been cancelled.
//
// A form with a file on its way is not sent, and its page is not left, without a warning.

const running = new Map(); // from each request to its form
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const mebibytes = (bytes) => `${Math.ceil((bytes / 2 ** 20) * 10) / 10} MiB`;

function answerOf(request) {
  if (request.response) return request.response;
  if (!request.status) return { error: "It couldn’t be sent. Check the connection, and that it is a file, not a folder." };
  if (request.status === 413) return { error: "It is larger than this server takes." };
  if ([200, 403].includes(request.status)) return { error: "Your sign-in has expired. Sign in in a new tab, then try again." };
  return { error: `The server couldn’t take it (error ${request.status}). Try again.` };
}

// `place` holds the limit, the address and the list of rows. Gives the server's answer, or null if nothing was stored.
export function transfer(place, file, fields) {
  const form = place.closest("form");
  const button = make("button", { type: "button", className: "button button-small" });
  const bar = make("progress", { max: 1, value: 0, ariaLabel: `Uploading ${file.name}` });
  const row = make("li", { className: "transfer" });
  const label = (verb) => Object.assign(button, { textContent: verb, ariaLabel: `${verb} ${file.name}` });
  row.append(make("span", { className: "truncate", textContent: file.name }), bar, label("Cancel"));
  place.querySelector(".transfers").append(row);
  row.scrollIntoView({ block: "nearest" }); // Under a tall field, it would be out of sight.

  function close() {
    if (row.contains(document.activeElement)) place.querySelector("[data-choose], input:not([hidden])")?.focus();
    row.remove();
  }
  function refuse(message) {
    bar.replaceWith(make("span", { className: "field-error", role: "alert", textContent: message }));
    label("Dismiss").onclick = close;
    return null;
  }

  const limit = Number(place.dataset.maxBytes);
  if (file.size > limit) {
    return Promise.resolve(refuse(`It has ${mebibytes(file.size)}, and a file may have at most ${mebibytes(limit)}.`));
  }

  const body = new FormData();
  // Signing in again changes the token, and only the cookie knows.
  const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1] ?? form.elements.csrfmiddlewaretoken.value;
  for (const [name, value] of Object.entries({ ...fields, csrfmiddlewaretoken: token, file })) body.append(name, value);

  // Unlike fetch, this reports an upload's progress.
  const request = Object.assign(new XMLHttpRequest(), { responseType: "json" });
  request.open("POST", place.dataset.address);
  request.setRequestHeader("Accept", "application/json");
  request.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / total);
  button.onclick = () => request.abort();
  running.set(request, form);
  return new Promise((resolve) => {
    const end = (answer) => (running.delete(request), resolve(answer));
    request.onabort = () => (close(), end(null));
    request.onload = request.onerror = () => {
      const answer = answerOf(request);
      if (answer.error) return end(refuse(answer.error));
      close();
      place.querySelector("[role=status]").textContent = `${file.name} is uploaded.`;
      end(answer);
    };
    request.send(body);
  });
}

export const isBusy = (form) => [...running.values()].includes(form);

// In the capturing phase, to come before htmx.
document.addEventListener(
  "submit",
  (event) => {
    const form = event.target;
    if (!isBusy(form)) return;
    if (!form.matches(".upload-form") && confirm("A file is still uploading. Go on without it?")) {
      form.dispatchEvent(new Event("transfer:abandoned"));
      for (const [request, owner] of running) if (owner === form) request.abort();
    } else {
      event.preventDefault();
      event.stopImmediatePropagation();
    }
  },
  true,
);

addEventListener("beforeunload", (event) => running.size && event.preventDefault());
