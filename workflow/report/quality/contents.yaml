methods: >-
  Signals were analysed at {% for rate in rates_hz %}{{ "%g" % rate }}{{ " or " if not loop.last }}{% endfor %} Hz; faster
  recordings were downsampled with a zero-delay anti-aliasing filter.
  {% if cleaning.automatic %}Channels were dropped if flat, or if their log SD lay {{ cleaning.channel_z }} robust SDs and a
  factor of {{ cleaning.channel_ratio }} from their region's median. Windows of {{ cleaning.window_ms }} ms in which a
  channel strayed over {{ cleaning.artefact_sd }} SDs were removed with {{ cleaning.margin_ms }} ms on each side.{% endif %}
  Missing and saturated samples were removed, as was anything listed in the exclusions sheet, and no measure reached across
  a removed span or the join of two recordings. Where there were DeepLabCut tracks, points with a likelihood under
  {{ behaviour.min_likelihood }} were dropped and positions passed a {{ behaviour.median_frames }}-frame median; the animal
  counted as moving above {{ behaviour.speed_threshold_px_s }} px/s.
