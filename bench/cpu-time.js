// Preloaded into a process, it writes the seconds of CPU time that all its threads used to file
// descriptor 3. After GATESCOPE_CPU_LIMIT seconds of those it ends the process, with no output.
const fs = require('node:fs');

const limit = Number(process.env.GATESCOPE_CPU_LIMIT ?? Infinity);

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

process.on('exit', () => fs.writeSync(3, `${cpuSeconds()}`));
setInterval(() => cpuSeconds() < limit || process.exit(0), 1000).unref();
