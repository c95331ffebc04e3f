from setuptools import setup

NAME = "nashveil_ros"

setup(
    name=NAME,
    version="0.1.1",
    description="A Nashveil vehicle as a ROS 2 node",
    packages=[NAME],
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
        (f"share/{NAME}/launch", ["launch/vehicle.launch.xml"]),
    ],
    entry_points={"console_scripts": [f"vehicle = {NAME}.vehicle:main"]},
)
