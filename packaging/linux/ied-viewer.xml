<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-edf">
    <comment>EDF recording</comment>
    <glob pattern="*.edf"/>
  </mime-type>
  <mime-type type="application/x-biosemi-bdf">
    <comment>BDF recording</comment>
    <!-- Bitmap fonts use this extension too, so the content decides. -->
    <glob pattern="*.bdf"/>
    <magic priority="60">
      <match type="string" offset="1" value="BIOSEMI"/>
    </magic>
  </mime-type>
</mime-info>
