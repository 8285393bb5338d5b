"""The example on a real one-node SLURM must give the tables of a local run: `make test-cluster`.

The daemons listen on every address, so this runs only in network and mount namespaces of its own.
"""

import contextlib
import filecmp
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CONFIGURATION = """\
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={0}/munge.socket
StateSaveLocation={0}/state
SlurmdSpoolDir={0}/spool
SlurmctldPidFile={0}/slurmctld.pid
SlurmdPidFile={0}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
ReturnToService=2
MinJobAge=600
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=localhost Default=YES MaxTime=INFINITE State=UP
"""
# With no accounting database, the executor has to ask squeue.
POLLING = (
    "--slurm-status-command squeue --slurm-init-seconds-before-status-checks 2 "
    "--seconds-between-status-checks 2"
)


def run(*command):
    return subprocess.run(
        list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True, timeout=900
    ).stdout


@contextlib.contextmanager
def daemon(*command):
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()


def wait_for(condition, what):
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"{what} did not come up")
        time.sleep(0.3)


@contextlib.contextmanager
def cluster(scratch):
    run("ip", "link", "set", "lo", "up")
    run("ip", "address", "add", "127.0.0.2/8", "dev", "lo")
    for name in ("etc", "state", "spool"):
        (scratch / name).mkdir()
    (scratch / "etc/slurm.conf").write_text(CONFIGURATION.format(scratch))
    # The executor drops SLURM_CONF inside jobs, so the file has to be in the usual place.
    run("mount", "--bind", scratch / "etc", "/etc/slurm")
    (scratch / "munge.key").write_bytes(os.urandom(1024))
    (scratch / "munge.key").chmod(0o400)
    files = [f"--{name}-file={scratch}/munge.{name}" for name in ("key", "pid", "seed")]
    with daemon("munged", "--foreground", "--force", f"--socket={scratch}/munge.socket", *files):
        wait_for((scratch / "munge.socket").exists, "munged")
        with daemon("slurmctld", "-D"), daemon("slurmd", "-D", "-N", "localhost"):
            wait_for(lambda: subprocess.getoutput("sinfo -h -o %t") == "idle", "the node")
            yield


def main():
    own, parents = (Path(f"/proc/{pid}/ns") for pid in (os.getpid(), os.getppid()))
    if any((own / kind).readlink() == (parents / kind).readlink() for kind in ("net", "mnt")):
        sys.exit("Start this with `make test-cluster`, which gives it namespaces of its own.")
    command = (sys.executable, "-m", "stressblock")
    with tempfile.TemporaryDirectory() as folder, cluster(Path(folder)):
        local, remote = Path(folder, "local"), Path(folder, "cluster")
        for study in (local, remote):
            run(*command, "init", study, "--example")
        run(*command, "run", local)
        try:
            run(*command, "run", remote, "--slurm", "--", *POLLING.split())
        except subprocess.CalledProcessError:
            sys.exit((remote / "results/logs/snakemake.log").read_text())
        jobs = run("squeue", "-h", "--states=COMPLETED").splitlines()
        names = [path.name for path in (local / "results/tables").iterdir()]
        same, *others = filecmp.cmpfiles(
            local / "results/tables", remote / "results/tables", names, shallow=False
        )
    print(f"SLURM ran {len(jobs)} jobs; {len(same)} of {len(names)} tables equal the local run's.")
    sys.exit(not jobs or not same or any(others))


if __name__ == "__main__":
    main()
