import { logIn, logOut, redeemCode } from './login.js';

const find = selector => document.querySelector(selector);
const tokens = await redeemCode();

async function call(method, path, body) {
  const headers = { Authorization: `Bearer ${tokens.access_token}` };
  if (body && !(body instanceof FormData)) {
    headers['Content-Type'] = 'application/json';
    body = JSON.stringify(body);
  }
  const response = await fetch(`/api/${path}`, { method, headers, body });
  if (!response.ok) {
    find('#status').textContent = `${method} ${path} failed with ${response.status}`;
    throw new Error(find('#status').textContent);
  }
  return response.status === 204 ? null : response.json();
}

async function change(message, method, path, body) {
  await call(method, path, body);
  await showNotes();
  find('#status').textContent = message;
}

const draft = ({ elements }) => ({ title: elements.title.value, priority: elements.priority.valueAsNumber });

function noteForm(note) {
  const form = find('template').content.firstElementChild.cloneNode(true);
  const { title, priority, file } = form.elements;
  form.querySelector('h2').textContent = title.value = note.title;
  priority.value = note.priority;
  form.onsubmit = event => {
    event.preventDefault();
    change(`Saved ${title.value}`, 'PUT', `notes/${note.id}`, draft(form));
  };
  form.elements.delete.onclick = () => change(`Deleted ${note.title}`, 'DELETE', `notes/${note.id}`);
  file.onchange = () => {
    const body = new FormData();
    body.append('noteId', note.id);
    body.append('file', file.files[0]);
    change(`Attached ${file.files[0].name}`, 'POST', 'attachments', body);
  };
  return form;
}

async function showNotes() {
  find('#notes').replaceChildren(...(await call('GET', 'notes')).map(noteForm));
}

find('#log-in').onclick = logIn;
find('#log-out').onclick = () => logOut(tokens);
find('#new-note').onsubmit = event => {
  event.preventDefault();
  const note = draft(event.target);
  change(`Added ${note.title}`, 'POST', 'notes', note);
};

if (tokens) {
  await showNotes();
}
find(tokens ? 'main' : '#log-in').hidden = false;
find('#status').textContent = tokens ? 'Logged in' : 'Logged out';
