import os
import pathlib
import subprocess
import sys

import pytest

HERE = pathlib.Path(__file__).parent

# Before rclpy starts. With any other range, the middleware would add transports and peers of its own.
for name in ["ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS_LOCALHOST_ONLY", "FASTDDS_ENVIRONMENT_FILE"]:
    os.environ.pop(name, None)
os.environ.update(
    FASTDDS_DEFAULT_PROFILES_FILE=str(HERE / "loopback.xml"),
    ROS_AUTOMATIC_DISCOVERY_RANGE="SYSTEM_DEFAULT",
    ROS_DOMAIN_ID=str(1 + os.getpid() % 100),
    RMW_IMPLEMENTATION="rmw_fastrtps_cpp",
)


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """The package, installed by its setup.py as colcon does it."""
    work = tmp_path_factory.mktemp("ament")
    os.environ["ROS_LOG_DIR"] = str(work / "log")
    steps = ["egg_info", "--egg-base", work, "build", "--build-base", work / "build"]
    steps += ["install", "--prefix", work / "install", "--install-lib", work / "install/python"]
    steps += ["--record", work / "record", "--single-version-externally-managed"]
    subprocess.run([sys.executable, "setup.py", *steps], cwd=HERE.parent, check=True, capture_output=True)
    os.environ["PYTHONPATH"] += f"{os.pathsep}{work / 'install/python'}"
    sys.path.append(str(work / "install/python"))
    return work / "install"


@pytest.fixture
def floor(prefix, tmp_path):
    import rclpy
    from floor import Floor

    rclpy.init()
    floor = Floor(prefix, tmp_path)
    yield floor
    floor.clear()
    rclpy.shutdown()
