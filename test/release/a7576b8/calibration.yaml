# Written by `khepera calibrate`. Give it to driver_node with --params-file.
/**:
  ros__parameters:
    calibration_format: 1
    pulse_length: 8.03383e-05
    wheel_ratio: 0.997132
    wheel_separation: 0.0526915
    pulse_length_error: 0.00570379
    wheel_ratio_error: 0.000834344
    wheel_separation_error: 0.00576874
    infrared_floors: [38.6107, 45.2771, 50.6669, 112.598, 72.8405, 111.188, 86.3829, 49.5596]
    infrared_gains: [218.402, 254.115, 277.656, 180.223, 298.782, 215.113, 285.864, 286.665]
    infrared_xs: [0.0150444, 0.0195701, 0.0275241, 0.0280107, 0.0199444, 0.0162844, -0.0257701, -0.0251574]
    infrared_ys: [0.0246096, 0.0202102, 0.00757032, -0.00845265, -0.019957, -0.0255609, -0.0097018, 0.0104279]
    infrared_angles: [1.56942, 0.76211, 0.00117473, 0.0139318, -0.825851, -1.60014, 3.19248, 3.13807]
    infrared_falloff: 3.00637
    infrared_depth: 0.00617867
    infrared_obliquity: 0.627324
    infrared_noise: 4.65698
    infrared_floor_error: 3.0
    infrared_gain_error: 0.161489
