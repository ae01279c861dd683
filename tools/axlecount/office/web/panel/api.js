// Asks the office. A failure is thrown as an Error whose message is a key of "errors".

export async function ask(path, body, patienceMs = 30000) {
  const options = { signal: AbortSignal.timeout(patienceMs) };
  if (body) {
    options.method = "POST";
    options.headers = { "Content-Type": "application/json" };
    options.body = JSON.stringify(body);
  }
  let response, answer;
  try {
    response = await fetch(path, options);
    answer = await response.json();
  } catch {
    throw new Error("office_silent");
  }
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

export const withQuery = (path, query) =>
  `${path}?${new URLSearchParams(Object.entries(query).filter(([, value]) => value || value === 0))}`;

// Gives a function to call with a path as often as one likes. It asks when the path is new, and
// again `everyMs` after the answer, or `atOnce`. The answer to an earlier path is dropped.
export function follower(everyMs, onAnswer, onError) {
  let latest = null;
  return function follow(path, atOnce = false) {
    const isDue = latest?.path !== path || performance.now() >= latest.due;
    if (!isDue && !(atOnce && latest.due < Infinity)) return;
    const own = (latest = { path, due: Infinity });
    const deliver = (handler) => (value) => {
      own.due = performance.now() + everyMs;
      if (own === latest) handler(value);
    };
    ask(path).then(deliver(onAnswer), deliver(onError));
  };
}
