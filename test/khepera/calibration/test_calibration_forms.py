"""A calibration is a ROS parameter file, so it is ROS's parser that must take an editor's forms."""

import pytest
from formats.forms import TEXT
from formats.samples import write

from gwo_scheduler import InputError
from gwo_scheduler.ros.bringup import describe_nodes
from khepera_driver.calibration.parameter_file import parameter_file
from khepera_driver.calibration.results import Calibration
from khepera_driver.localisation.drivetrain import Drivetrain
from khepera_driver.localisation.infrared import Infrared

DRIVETRAIN = Drivetrain(wheel_ratio=1.012, pulse_length=0.0000812)
SAVED = ["bom", "utf-16", "crlf", "cr", "mixed line ends", "no last line end", "trailing spaces"]


@pytest.mark.parametrize("form", SAVED)
def test_a_calibration_survives_an_editor(tmp_path, request, form):
    rclpy = pytest.importorskip("rclpy")
    from khepera_driver.ros.driver_parameters import settings_parameters

    text = "# Gehäuse 2\n" + parameter_file(Calibration(DRIVETRAIN, Infrared()))
    arguments = ["--ros-args", "--params-file", str(write(tmp_path / "c.yaml", TEXT[form](text)))]
    context = request.getfixturevalue("context")
    node = rclpy.create_node("driver", context=context, cli_args=arguments)
    request.addfinalizer(node.destroy_node)
    assert settings_parameters(node).drivetrain == DRIVETRAIN


def test_an_empty_calibration_does_not_pass_for_the_defaults(tmp_path):
    with pytest.raises(InputError, match=r"c.yaml: the file is empty"):
        describe_nodes("paper", calibration=str(write(tmp_path / "c.yaml", "\n")))
