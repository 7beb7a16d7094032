# Every key is described in Touchstone's docs/experiments.md.
id: starter
data_paths: [../data] # files, folders or globs, relative to this file
target_s: [10, 60] # return horizons; research judges on the first
sample: 1s # or `event`, for a row at each complete event

# instrument: ESH4 # needed only where a file holds several
# start_time: "09:30:00"
# end_time: "16:00:00"
# timezone: America/New_York

# Leave `features` out to compute the whole registry, promoted features included.
# features:
#   - id: depth_imbalance
#     params: { depth_levels: 5 }
#   - id: order_flow_imbalance

research:
  trials: 50
  seed: 1
  # With a model named, a language model proposes the features. Its key is read from OPENAI_API_KEY.
  # model: MODEL # docs/models.md names some

# For `touchstone simulate`.
trading:
  signal: model # the forecast, or a feature's id
  fee_bps: 0.1 # put your own costs here
