#[transform(dct4, n = 120)]
pub fn dct4_120(x: &mut [f32; 120]);

#[transform(dct4, n = 240)]
pub fn dct4_240(x: &mut [f32; 240]);

#[transform(dct4, n = 480)]
pub fn dct4_480(x: &mut [f32; 480]);

#[transform(dct4, n = 960)]
pub fn dct4_960(x: &mut [f32; 960]);

#[transform(dft, n = 128)]
pub fn dft128(x: &mut [Complex<f32>; 128]);
