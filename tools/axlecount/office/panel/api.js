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
