import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { describe, expect, it, onTestFinished } from "vitest";
import { installedPath, VERSION } from "../../../../engine/installation.js";
import { loadModule } from "../../../../engine/registry/load-module.js";
import { writeMarket } from "../../../../engine/synth/write-market.js";
import { BacktestHarness, Cluster, InputError } from "../../../../index.js";
import { CLI, touchstone } from "../../../support/cli.js";
import { scratchFolder } from "../../../support/folders.js";
import { available, findProgram } from "../../../support/prerequisites.js";
import { freePort, hasRedis, startRedis, startWorker } from "../../../support/redis.js";

const SOURCE = readFileSync(installedPath("features/spread.ts"), "utf8");

async function untilTheEnd<T extends { stop(): Promise<unknown> }>(starting: Promise<T>) {
  const started = await starting;
  onTestFinished(async () => void (await started.stop()));
  return started;
}

async function smallExperiment() {
  const cwd = scratchFolder({
    "e.yaml": "id: e\ndata_paths: [data]\ntarget_s: 2\nsample: 1s\nfeatures: [spread]",
  });
  await writeMarket({ directory: join(cwd, "data"), days: 1, durationS: 100, eventRate: 3 });
  return cwd;
}

it("loads neither BullMQ nor the AWS SDK for a local run", async () => {
  const hook = `export function resolve(name, context, next) {
    if (/^(bullmq|ioredis|@aws-sdk)/.test(name)) throw new Error("loaded " + name);
    return next(name, context);
  }`;
  const register = `import { register } from "node:module"; register("./hook.mjs", import.meta.url);`;
  const folder = scratchFolder({ "hook.mjs": hook, "register.mjs": register });
  const cwd = await smallExperiment();
  const node = (...args: string[]) =>
    execa(process.execPath, ["--import", pathToFileURL(join(folder, "register.mjs")).href, ...args], {
      cwd,
      reject: false,
    });
  expect((await node(CLI, "run", "e.yaml")).exitCode).toBe(0);
  expect((await node(installedPath("dist/index.js"))).exitCode).toBe(0);
  const url = `redis://127.0.0.1:${await freePort()}`;
  expect((await node(CLI, "run", "e.yaml", "--redis", url)).stderr).toContain("loaded ");
});

it.each(["127.0.0.1:1", "http://127.0.0.1:1", "redis://:hush#@127.0.0.1:1", "redis://127.0.0.1:1/hush"])(
  "refuses %s as a Redis URL, without repeating it",
  async (url) => {
    const error: unknown = await Cluster.connect(url).catch((reason: unknown) => reason);
    expect(error).toBeInstanceOf(InputError);
    expect(String(error)).not.toContain("hush");
  },
);

it.each([["worker"], ["run", "e.yaml"]])("%s says that Redis is unreachable", async (...command) => {
  const address = `127.0.0.1:${await freePort()}`;
  const { exitCode, stderr } = await touchstone([
    ...command,
    "--redis",
    `redis://:hush@${address}`,
    "--debug",
  ]);
  expect([exitCode, stderr]).toEqual([
    1,
    expect.stringContaining(`Redis at redis://${address} cannot be reached`),
  ]);
  expect(stderr).not.toContain("hush");
});

describe.runIf(hasRedis())("with a Redis server", () => {
  it("says that no worker listens, and counts none on another database", async () => {
    const { url } = await untilTheEnd(startRedis());
    await untilTheEnd(startWorker(`${url}/1`));
    await expect(Cluster.connect(url, { patienceS: 2 })).rejects.toThrow(`No worker is listening at ${url}.`);
  });

  it("is refused by a worker of another version, and both say so", async () => {
    const other = scratchFolder({ "package.json": '{ "version": "99.0.0", "type": "module" }' });
    for (const part of ["chunks", "engine", "engine.sha256", "scripts"]) {
      cpSync(installedPath("dist", part), join(other, "dist", part), { recursive: true });
    }
    symlinkSync(installedPath("node_modules"), join(other, "node_modules"));
    const { url } = await untilTheEnd(startRedis());
    const worker = await untilTheEnd(startWorker(url, {}, join(other, "dist/scripts/touchstone.js")));
    await expect(Cluster.connect(url, { patienceS: 2 })).rejects.toThrow(
      new RegExp(`runs Touchstone 99.0.0 .* refuses jobs from Touchstone ${VERSION}`),
    );
    await worker.says(`Refusing jobs from Touchstone ${VERSION}`);
  });

  it("gives up when the last worker or Redis stays away, and works again once they are back", async () => {
    const redis = await untilTheEnd(startRedis());
    const first = await untilTheEnd(startWorker(redis.url));
    const cluster = await Cluster.connect(redis.url, { patienceS: 5 });
    onTestFinished(() => cluster.close());
    await first.stop();
    await expect(loadModule(SOURCE, cluster)).rejects.toThrow("No worker is listening");

    await untilTheEnd(startWorker(redis.url));
    await expect
      .poll(async () => (await loadModule(SOURCE, cluster)).id, { timeout: 120_000 })
      .toBe("spread");
    await redis.stop();
    await expect(loadModule(SOURCE, cluster)).rejects.toThrow("has stopped answering");
  });

  it("says when a worker has another file at the same path", async () => {
    const { url } = await untilTheEnd(startRedis());
    await untilTheEnd(startWorker(url));
    const workspace = await smallExperiment();
    const cluster = await Cluster.connect(url);
    onTestFinished(() => cluster.close());
    const run: Cluster["run"] = (task, input, options) => {
      writeFileSync(
        (input as { request: { file: { location: string } } }).request.file.location,
        "another file",
      );
      return cluster.run(task, input, options);
    };
    const backtest = await BacktestHarness.fromYaml(join(workspace, "e.yaml"), {}, { workspace });
    await expect(
      backtest.runDistributed({ concurrency: 1, run, close: () => cluster.close() }),
    ).rejects.toThrow(/has another size on worker .* every machine shares/);
  });

  it.runIf(available("openssl", findProgram("openssl") !== undefined))(
    "runs over TLS with a password",
    async () => {
      const cwd = await smallExperiment();
      const [key, certificate] = ["key.pem", "certificate.pem"].map((name) => join(cwd, name));
      const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=test";
      await execa("openssl", [
        ...request.split(" "),
        "-addext",
        "subjectAltName=IP:127.0.0.1",
        "-keyout",
        key,
        "-out",
        certificate,
      ]);
      const { port } = await untilTheEnd(
        startRedis((port) => [
          ...["--port", "0", "--tls-port", port, "--tls-auth-clients", "no", "--requirepass", "hush/@"],
          ...["--tls-cert-file", certificate, "--tls-key-file", key],
        ]),
      );
      const trusting = { NODE_EXTRA_CA_CERTS: certificate };
      const worker = await untilTheEnd(
        startWorker(`rediss://127.0.0.1:${port}`, { ...trusting, TOUCHSTONE_REDIS_PASSWORD: "hush/@" }),
      );
      const run = async (credentials: string, env: NodeJS.ProcessEnv = trusting) => {
        const url = `rediss://${credentials}127.0.0.1:${port}`;
        const { exitCode, stderr } = await touchstone(["run", "e.yaml", "--redis", url, "--debug"], {
          cwd,
          env,
        });
        expect(stderr + worker.output()).not.toContain("hush");
        return [exitCode, stderr];
      };
      expect(await run(":hush%2F%40@")).toEqual([0, expect.stringContaining("1 worker at rediss://")]);
      expect(await run("")).toEqual([2, expect.stringContaining("needs a password")]);
      expect(await run(":hushed@")).toEqual([2, expect.stringContaining("refused the user or password")]);
      expect(await run(":hush%2F%40@", {})).toEqual([1, expect.stringContaining("NODE_EXTRA_CA_CERTS")]);
    },
  );
});
