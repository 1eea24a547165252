export const id = 401;
export const ids = [401];
export const modules = {

/***/ 7401:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

// ESM COMPAT FLAG
__webpack_require__.r(__webpack_exports__);

// EXPORTS
__webpack_require__.d(__webpack_exports__, {
  gitHubComments: () => (/* binding */ gitHubComments)
});

// EXTERNAL MODULE: ./src/runtime/errors.ts
var errors = __webpack_require__(9541);
// EXTERNAL MODULE: ./node_modules/@actions/github/lib/github.js + 22 modules
var github = __webpack_require__(2413);
// EXTERNAL MODULE: ./src/runtime/format.ts
var format = __webpack_require__(1945);
// EXTERNAL MODULE: ./src/runtime/pause.ts + 1 modules
var pause = __webpack_require__(8793);
// EXTERNAL MODULE: ./src/runtime/process.ts + 1 modules
var process = __webpack_require__(5735);
;// CONCATENATED MODULE: ./src/github/api.ts




const requestLimit = 20_000;
const retryDelays = [1000, 3000, 9000];
const longestWait = (0,process/* minutes */.Gx)(2);
/** It goes on when the run is cancelled, since that is worth telling too. */
function connect({ apiUrl, token }) {
    const client = (0,github/* getOctokit */.Q)(token, { baseUrl: apiUrl });
    client.hook.before('request', (options) => {
        options.request = { ...options.request, signal: AbortSignal.timeout(requestLimit) };
    });
    return client;
}
/** Tries all of `work` again, not one request: a write that was answered with 502 may have happened. */
async function withRetries(runtime, work) {
    for (const usual of retryDelays) {
        try {
            return await work();
        }
        catch (error) {
            const delay = rateLimitDelay(error, Date.now()) ?? (isOutage(error) ? usual : Infinity);
            if (delay > longestWait || runtime.signal.aborted)
                throw error;
            runtime.log.info(`GitHub is busy. Trying again in ${(0,format/* formatDuration */.a3)(delay)}`);
            await (0,pause/* pause */.v)(runtime, delay);
        }
    }
    return work();
}
/** https://docs.github.com/rest/using-the-rest-api/rate-limits-for-the-rest-api#exceeding-the-rate-limit */
function rateLimitDelay(error, now) {
    const { status, message = '', response: { headers } = { headers: {} } } = error;
    if (status !== 403 && status !== 429)
        return undefined;
    if (/^\d+$/.test(headers['retry-after'] ?? ''))
        return Number(headers['retry-after']) * 1000;
    if (headers['x-ratelimit-remaining'] === '0') {
        return Math.max(1000, Number(headers['x-ratelimit-reset'] ?? 0) * 1000 - now);
    }
    return status === 429 || /rate limit/i.test(message) ? (0,process/* minutes */.Gx)(1) : undefined;
}
/** Octokit gives a lost connection the status 500. */
function isOutage(error) {
    return (error.status ?? 0) >= 500;
}
function isForbidden(error) {
    return error.status === 403 && rateLimitDelay(error, 0) === undefined;
}

;// CONCATENATED MODULE: ./src/github/comment.ts

const [fateStart, fateEnd] = ['<!-- fate -->\n', '\n\n---\n<!-- review -->\n'];
/** The first line of our comment, by which every later version must find it again. */
function commentMarker(subject) {
    return `<!-- dvc-swarm-deploy:v1 ${encodeURIComponent(subject)} -->`;
}
/** Gives the comment's address, or undefined if the pull request has moved on from `heads`. */
async function writeReview(spot, review, heads) {
    const { owner, repo, number } = spot;
    const client = connect(spot);
    const ours = await findOurs(client, spot);
    if (ours.length === 0) {
        const body = bodyOf(spot, { review });
        return (await client.rest.issues.createComment({ owner, repo, issue_number: number, body }))
            .data.html_url;
    }
    const { data: pull } = await client.rest.pulls.get({ owner, repo, pull_number: number });
    if (heads.length > 0 && !heads.includes(pull.head.sha))
        return undefined;
    return edit(client, spot, ours, { review });
}
/** Tells the merged pull requests of a commit what became of it, in the comments that they have. */
async function writeFate(access, subject, fate, commit) {
    const { owner, repo } = access;
    const client = connect(access);
    const query = { owner, repo, commit_sha: commit, per_page: 100 };
    const { data: pulls } = await client.rest.repos.listPullRequestsAssociatedWithCommit(query);
    let url;
    for (const { number } of pulls.filter((pull) => pull.merged_at)) {
        const spot = { ...access, number, subject };
        url = (await edit(client, spot, await findOurs(client, spot), { fate })) ?? url;
    }
    return url;
}
function bodyOf({ subject }, { fate, review }) {
    return `${commentMarker(subject)}\n${fate ? fateStart + fate + fateEnd : ''}${review}`;
}
function partsOf(body) {
    // Editing a comment in the browser gives it CRLF.
    const text = body.replaceAll('\r\n', '\n').replace(/^.*\n?/, '');
    const end = text.startsWith(fateStart) ? text.indexOf(fateEnd) : -1;
    return end < 0
        ? { review: text }
        : { fate: text.slice(fateStart.length, end), review: text.slice(end + fateEnd.length) };
}
/** Two runs that end together each post a comment, and neither may be left with an old verdict. */
async function edit(client, spot, ours, change) {
    const { owner, repo } = spot;
    let first;
    for (const comment of ours) {
        const body = bodyOf(spot, { ...comment, ...change });
        const { data } = await client.rest.issues.updateComment({
            owner,
            repo,
            comment_id: comment.id,
            body,
        });
        first ??= data.html_url;
    }
    return first;
}
async function findOurs(client, { owner, repo, number, subject }) {
    // Every page or nothing: posting after half a search is how comments pile up.
    const query = { owner, repo, issue_number: number, per_page: 100 };
    const all = await client.paginate(client.rest.issues.listComments, query);
    const marked = all.filter(({ body }) => body?.startsWith(commentMarker(subject)));
    if (marked.length === 0)
        return [];
    // Anyone can paste the marker. Only GraphQL tells a job's or an app's token who it is.
    const { viewer } = await client.graphql('query { viewer { login } }');
    const ours = marked.filter(({ user }) => [viewer.login, `${viewer.login}[bot]`].includes(user?.login ?? ''));
    return ours.map(({ id, body }) => ({ id, ...partsOf(body ?? '') }));
}

;// CONCATENATED MODULE: ./src/github/commenter.ts



/** Comments whose failure is told in the log, and fails no release. */
function gitHubComments(runtime, access, pull) {
    const { log } = runtime;
    const permission = 'The token needs "pull-requests: write".';
    return {
        async review(subject, markdown, heads) {
            if (!pull)
                return undefined;
            try {
                const url = await withRetries(runtime, () => writeReview({ ...access(), ...pull, subject }, markdown, heads));
                log.info(url
                    ? `Commented at ${url}`
                    : 'The pull request has a newer commit, so its comment was left alone');
                return url;
            }
            catch (error) {
                if (isForbidden(error) && pull.isReadOnly) {
                    log.notice('A run for a fork or for Dependabot cannot comment. The report is in the job summary.');
                }
                else {
                    log.warn(`The comment is not up to date: ${(0,errors/* messageOf */.bD)(error)}.${isForbidden(error) ? ` ${permission}` : ''}`);
                }
                return undefined;
            }
        },
        async announce(subject, markdown, commit) {
            try {
                const url = await withRetries(runtime, () => writeFate(access(), subject, markdown, commit));
                if (url)
                    log.info(`Commented at ${url}`);
                return url;
            }
            catch (error) {
                // Many a workflow that deploys has no use for comments, and gives no permission for them.
                log.info(`No merged pull request was told: ${(0,errors/* messageOf */.bD)(error)}.${isForbidden(error) ? ` ${permission}` : ''}`);
                return undefined;
            }
        },
    };
}


/***/ })

};
